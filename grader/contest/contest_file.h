#pragma once

// The files that describe a contest: our contest.yaml, CMS's, the ICPC's and Polygon's.

#include "contest/contest.h"

namespace grader::contest {

/// Fills in what the files in `contest.root` say, if there are any.
/// Throws InputError.
void read_contest_file(Contest& contest);

}  // namespace grader::contest
