#pragma once

#include <string>

#include "problem/problem.h"
#include "problem/yaml.h"

namespace grader::formats {

inline problem::Origin origin_of(const problem::Yaml& value) {
    return {value.file(), value.line()};
}

/// The absolute path of something that a package names; it need not exist.
/// Throws InputError when the name, or a link on the way, leaves the package.
fs::path package_path(const fs::path& root, const std::string& name, const problem::Origin& origin);

/// As package_path, and it must exist.
fs::path existing_package_path(const fs::path& root, const std::string& name, const problem::Origin& origin);

}  // namespace grader::formats
