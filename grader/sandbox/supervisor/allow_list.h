#pragma once

#include <linux/filter.h>

#include <cstdint>
#include <set>
#include <vector>

namespace grader::sandbox {

/// The start of a seccomp filter: it allows these calls of this architecture, and leaves all others to the
/// instructions after it. The kernel compiles a filter anew for each run, at a cost that grows with its
/// length. This searches ranges of numbers, and so is under half as long as what libseccomp would write.
std::vector<sock_filter> allow_list(std::uint32_t architecture, const std::set<std::uint32_t>& calls);

}  // namespace grader::sandbox
