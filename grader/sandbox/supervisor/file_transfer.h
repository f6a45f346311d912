#pragma once

#include <sys/types.h>

#include <optional>

#include "sandbox/request.h"

namespace grader::sandbox {

/// Copies the request's files, and makes its folders, in the working folder.
void place_files(const Request& request, const fs::path& folder, std::optional<uid_t> owner);

/// Copies out what the request collects: regular files only, never through a link, and no more than one byte
/// past `allowance`. Returns how much it copied. Every process of the run must have ended.
Bytes collect_files(const Request& request, const fs::path& folder, Bytes allowance);

}  // namespace grader::sandbox
