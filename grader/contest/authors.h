#pragma once

#include "contest/clues.h"

namespace grader::contest {

/// Fills in whose each file is, from the shape of all paths together: which level holds contestants, and
/// which only wraps or groups them. A name in `roster` is always a contestant's.
void find_authors(std::vector<Clues>& files, const std::vector<std::string>& roster);

}  // namespace grader::contest
