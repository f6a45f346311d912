#pragma once

// The one evaluator: a pure function of the tests' verdicts and the grader's replies. It reads a test only
// where the score can depend on it, so the tests that it reads are the ones that must be run.

#include <optional>
#include <string>
#include <vector>

#include "judge/scoring/score_tree.h"

namespace grader::judge {

/// What is known of a test or a group.
struct Standing {
    /// SKIPPED while it depends on a test that has not run, or on a grader that was not asked.
    Grade grade{Verdict::SKIPPED};
    bool has_failed = false;  ///< However the rest turns out, it is rejected or a judge error.

    [[nodiscard]] bool is_open() const { return grade.verdict == Verdict::SKIPPED; }
};

struct Evaluation {
    /// By group; nothing for one that a rejection has cut off. The root is last.
    std::vector<std::optional<Standing>> groups;
    /// By test. More results can only turn some of these off.
    std::vector<bool> is_read;
    std::string judge_error;  ///< The cause of the first.
};

/// A test that is SKIPPED may yet get any result. Without `ask_grader`, so may a group that has a grader.
Evaluation evaluate(const problem::ScoreTree& tree, const std::vector<TestResult>& tests,
                    const AskGrader& ask_grader = {});

}  // namespace grader::judge
