#pragma once

// The lines at the top of a C or C++ source that only bring in the standard library.

#include <string>
#include <string_view>
#include <vector>

namespace grader::judge {

/// The directives that come before everything but comments, each in one spelling, up to the last #include.
/// They are those that mean the same when a precompiled copy is read first: includes of system headers, GCC's
/// pragmas for optimising, and before any include, the macros that configure the library.
std::vector<std::string> leading_lines(std::string_view source);

/// An #include for each header that the source names and no working toolchain lacks.
std::string standard_includes(std::string_view source, bool is_cpp);

}  // namespace grader::judge
