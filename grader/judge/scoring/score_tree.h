#pragma once

// Scoring by a problem::ScoreTree: a pure function of the tests' verdicts and the grader's replies.

#include <functional>
#include <string>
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

/// Fills in the subtasks' and the submission's scores and verdicts, unrounded.
void score_by_tree(const problem::ScoreTree& tree, SubmissionResult& result, const AskGrader& ask_grader);

}  // namespace grader::judge
