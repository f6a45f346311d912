#pragma once

#include "formats/writing/draft.h"

namespace grader::formats {

/// Lists every other file of an export with its hash. It marks an export as one, and shows later changes.
inline constexpr const char* manifest_name = "export-manifest.txt";

/// Throws InputError unless `output` is free, an empty folder, or an export that nobody has changed.
void require_replaceable(const fs::path& output);

/// Puts the draft at `output` in one step, and returns the number of files. Equal drafts give equal bytes.
std::size_t publish(const Draft& draft, const fs::path& output);

}  // namespace grader::formats
