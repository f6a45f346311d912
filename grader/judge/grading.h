#pragma once

#include <optional>

#include "judge/kept_results.h"
#include "judge/outputs.h"
#include "judge/scheduler.h"
#include "judge/scoring/test_plan.h"

namespace grader::judge {

/// One submission's way to its result. The scheduler says which thread takes which step; only `attempt` may
/// run beside another. A failure of the host or the package becomes JE. Each step may throw Cancelled.
class Grading {
public:
    Grading(const Entry& entry, const GradeOptions& options, KeptResults& kept);

    /// Builds the program and matches the outputs. Returns false if that already gives the result.
    bool prepare(const std::stop_token& stop);

    [[nodiscard]] TestResult attempt(problem::TestIndex index, const std::stop_token& stop) const;

    /// Scores it, once the plan has no more tests.
    void finish(const std::stop_token& stop);

    [[nodiscard]] TestPlan& plan() { return plan_; }
    [[nodiscard]] SubmissionResult& result() { return result_; }

private:
    /// Returns false when there is nothing to run.
    bool build(const std::stop_token& stop);
    [[nodiscard]] TestResult attempt_with(problem::TestIndex index, const RunOptions& run,
                                          const std::stop_token& stop) const;
    [[nodiscard]] TestResult attempt_or_throw(problem::TestIndex index, const RunOptions& run,
                                              const std::stop_token& stop) const;
    void weigh_margin(const std::stop_token& stop);
    void apply_scoring(SubmissionResult& result, const std::stop_token& stop) const;
    [[nodiscard]] SubmissionResult result_under(double time_factor, const std::stop_token& stop) const;

    Judge& judge_;
    const problem::Submission& submission_;
    const GradeOptions& options_;
    KeptResults& kept_;
    std::string key_;
    SubmissionResult result_;
    TestPlan plan_;
    std::optional<Program> program_;
    MatchedOutputs outputs_;
};

/// Throws InputError when the package lacks a test that is to run, or takes no such submission.
void require_gradable(const problem::Problem& problem, const GradeOptions& options);
void require_gradable(const problem::Submission& submission, const problem::Problem& problem,
                      const Languages& languages);

}  // namespace grader::judge
