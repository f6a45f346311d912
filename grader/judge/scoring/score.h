#pragma once

// Scores are a pure function of the tests' verdicts.

#include <vector>

#include "judge/scoring/score_tree.h"

namespace grader::judge {

/// A result with the problem's tests and subtasks, all SKIPPED.
SubmissionResult blank_result(const problem::Problem& problem);

/// Fills in the subtasks' and the submission's scores and verdicts from `result.tests`.
/// `ask_grader` is needed only for a score tree that has a grader.
void score(const problem::Problem& problem, SubmissionResult& result, const AskGrader& ask_grader = {});

/// For a submission that was never run: CE or JE.
void fail_whole(SubmissionResult& result, Verdict verdict);

}  // namespace grader::judge
