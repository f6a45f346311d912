#pragma once

#include "judge/toolchain/language.h"

namespace grader::judge {

/// The built-in languages.yaml, changed by each of `files` in turn. Throws InputError.
std::vector<Language> read_languages(const std::vector<fs::path>& files);

}  // namespace grader::judge
