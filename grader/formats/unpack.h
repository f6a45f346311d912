#pragma once

#include "os/descriptor.h"

namespace grader::formats {

/// By its first bytes.
bool is_zip(const fs::path& file);

/// Unpacks an untrusted zip into `folder`, which must not exist. `received` is the size of the outermost
/// archive, which bounds what this one may hold. Throws InputError for a damaged archive, one past the
/// limits, and a name or link that leaves the folder.
void unpack_zip(const fs::path& archive, const fs::path& folder, Bytes received);

}  // namespace grader::formats
