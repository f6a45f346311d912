#pragma once

#include <optional>
#include <vector>

#include "judge/result.h"

namespace grader::judge {

/// Decides which tests one submission still needs. Results may come back in any order; what is reported in
/// the end is what running the tests one by one would have given.
class TestPlan {
public:
    /// `problem` must outlive the plan.
    TestPlan(const problem::Problem& problem, bool all_tests);

    /// The next test to start, each at most once; nothing when there is none left.
    std::optional<problem::TestIndex> take();
    [[nodiscard]] bool has_more();

    void record(problem::TestIndex index, const TestResult& result);
    [[nodiscard]] bool is_needed(problem::TestIndex index) const;

    /// How many tests have been taken or passed over.
    [[nodiscard]] std::size_t position() const { return next_; }

    /// Turns the results of tests that were run ahead, but proved unneeded, back into SKIPPED.
    void forget_unneeded(std::vector<TestResult>& results) const;

private:
    const problem::Problem& problem_;
    std::vector<bool> is_always_needed_;
    std::vector<std::vector<std::size_t>> subtasks_of_;
    std::vector<problem::TestIndex> settled_at_;  ///< By subtask: its earliest settling test so far.
    problem::TestIndex next_ = 0;
};

}  // namespace grader::judge
