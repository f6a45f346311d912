#pragma once

#include <string>

namespace grader::judge {

/// This grader's version, such as "1.1.0".
std::string release();

}  // namespace grader::judge
