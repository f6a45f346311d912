#pragma once

#include <optional>
#include <vector>

#include "judge/result.h"

namespace grader::judge {

/// Hands out the tests that one submission still needs, which are those that the evaluator reads. Results may
/// come back in any order; what is reported in the end is what running the tests one by one would have given.
class TestPlan {
public:
    /// With `only`, no other test is handed out.
    TestPlan(const problem::Problem& problem, bool all_tests,
             const std::optional<std::vector<problem::TestIndex>>& only = {});

    /// The next test to start, each at most once and none that is recorded; nothing when there is none left.
    std::optional<problem::TestIndex> take();
    [[nodiscard]] bool has_more();

    void record(problem::TestIndex index, const TestResult& result);
    [[nodiscard]] bool is_needed(problem::TestIndex index) const;

    /// How many tests have been taken or passed over.
    [[nodiscard]] std::size_t position() const { return next_; }

    /// Turns the results of tests that were run ahead, but proved unneeded, back into SKIPPED.
    void forget_unneeded(std::vector<TestResult>& results);

private:
    enum class Wish : char { never, if_read, always };

    problem::ScoreTree tree_;
    std::vector<TestResult> verdicts_;  ///< Without names and messages.
    std::vector<Wish> wishes_;
    std::vector<bool> is_read_;
    std::vector<bool> can_stop_others_;  ///< Whether a test's rejection can make another one needless.
    problem::TestIndex next_ = 0;
};

}  // namespace grader::judge
