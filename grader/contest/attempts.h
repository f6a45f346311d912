#pragma once

#include "contest/clues.h"
#include "contest/matching.h"

namespace grader::contest {

struct Setting {
    const Contest& contest;
    const std::vector<problem::Problem>& problems;
    Keep keep;
};

/// Makes attempts of one contestant's files, and gives a reason for each other one that may be a solution.
void add_attempts(const std::vector<const Clues*>& files, const Setting& setting, Contestant& contestant);

}  // namespace grader::contest
