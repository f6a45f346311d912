#pragma once

#include "formats/import.h"

namespace grader::formats {

/// The jury's cases for its validators and checker, from the folders valid_input, invalid_input, valid_output
/// and invalid_output in `folder`. The subtasks must have been read. An incomplete case is a flaw.
void read_cases(Import& import, const fs::path& folder);

/// The samples in `folder` that are only a NAME.interaction. The others must have been given theirs.
void read_lone_interactions(Import& import, const fs::path& folder);

}  // namespace grader::formats
