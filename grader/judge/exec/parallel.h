#pragma once

#include <cstddef>
#include <functional>

namespace grader::judge {

/// Calls `work` for 0 to count - 1 on up to `threads` threads, the caller's among them, taking the numbers in
/// order. After an exception no more are taken, and the one from the lowest number is thrown on.
void for_each_in_parallel(std::size_t count, int threads, const std::function<void(std::size_t)>& work);

}  // namespace grader::judge
