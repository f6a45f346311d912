#pragma once

#include "problem/yaml.h"

namespace grader::formats {

/// A TOML file, with its keys in the order in which they are written. Throws InputError.
problem::Yaml load_toml(const fs::path& file);

}  // namespace grader::formats
