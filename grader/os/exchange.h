#pragma once

#include "os/descriptor.h"

namespace grader::os {

/// Swaps two folders of one file system, in one step where the file system can.
void exchange(const fs::path& first, const fs::path& second);

}  // namespace grader::os
