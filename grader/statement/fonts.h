#pragma once

#include "statement/converters.h"

namespace grader::statement {

/// WeasyPrint leaves a blank where no font has a letter. This throws JudgeError instead, with the package to
/// install. `html` is valid UTF-8, and `name` says whose it is.
void require_fonts(std::string_view html, const std::string& name, const Converters& converters);

}  // namespace grader::statement
