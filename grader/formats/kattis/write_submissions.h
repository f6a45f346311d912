#pragma once

#include <vector>

#include "formats/kattis/write_groups.h"

namespace grader::formats::kattis {

/// submissions/, with the expected results as far as the target can state them.
void write_submissions(Draft& draft, const std::vector<DataFolder>& folders);

}  // namespace grader::formats::kattis
