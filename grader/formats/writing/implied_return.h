#pragma once

#include <optional>
#include <string>

namespace grader::formats {

/// A C++ source with the `return 0` written out that only a real main function implies. Nothing when the end
/// of its main cannot be found without the preprocessor.
std::optional<std::string> with_return_from_main(std::string source);

}  // namespace grader::formats
