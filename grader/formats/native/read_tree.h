#pragma once

#include "problem/problem.h"
#include "problem/yaml.h"

namespace grader::formats {

/// The key score_tree. The subtasks must have been read.
problem::ScoreTree read_score_tree(const problem::Yaml& value, const problem::Problem& problem);

}  // namespace grader::formats
