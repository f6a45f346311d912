#pragma once

#include <optional>

#include "formats/export.h"

namespace grader::formats {

/// A problem that has a score tree, scored by its subtasks alone. The two are tried on made-up results, with
/// the tree's own grader; nothing when a subtask's points differ by more than rounding to whole ones
/// explains.
std::optional<problem::Problem> without_score_tree(const problem::Problem& problem,
                                                   const ExportOptions& options);

}  // namespace grader::formats
