#pragma once

#include "formats/import.h"

namespace grader::formats {

/// The key score_tree. The subtasks must have been read.
problem::ScoreTree read_score_tree(const problem::Yaml& value, const Import& import);

}  // namespace grader::formats
