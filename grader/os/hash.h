#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "os/descriptor.h"

namespace grader::os {

/// SHA-256 as 64 lower-case hex digits.
std::string hash_bytes(std::string_view bytes);
std::string hash_file(const fs::path& path);

/// The hash of a list, in which the boundaries between the parts count too.
std::string hash_parts(const std::vector<std::string>& parts);

}  // namespace grader::os
