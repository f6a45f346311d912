#pragma once

// What a problem::ScoreTree works with. Every problem is scored by one: subtasks are lowered to it.

#include <functional>
#include <vector>

#include "judge/result.h"

namespace grader::judge {

/// What a test or a group hands to the group above it. AC stands for any score that was accepted.
struct Grade {
    Verdict verdict = Verdict::AC;
    double points = 0;
};

/// Runs the tree's grader on a group's members. Throws JudgeError.
using AskGrader = std::function<Grade(const problem::ScoreGroup& group, const std::vector<Grade>& members)>;

/// Whether a test counts against its group. A partial score does not.
bool is_rejected(const TestResult& test);

/// The problem's own tree, or the one that its subtasks stand for.
problem::ScoreTree score_tree_of(const problem::Problem& problem);

}  // namespace grader::judge
