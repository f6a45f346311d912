#pragma once

// The English names of natural languages, which CMS and Polygon use in place of codes.

#include <string>

namespace grader::formats {

/// "armenian" for "hy"; empty for a code that has no name there.
std::string language_name(const std::string& code);

/// "hy" for "armenian"; an unknown name stays as it is.
std::string language_code(const std::string& name);

}  // namespace grader::formats
