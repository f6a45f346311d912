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
    /// Where a test stands in a series: the tests of a subtask, or of a score tree's group, in their order.
    struct Place {
        std::size_t series = 0;
        std::size_t rank = 0;
        const problem::Subtask* subtask = nullptr;  ///< Null in a group.
        bool stops_on_reject = false;               ///< In a group.
        bool is_wanted = true;  ///< False for a prerequisite's test, which can only end the series.
    };

    void add_series(const problem::ScoreGroup& group);

    const problem::Problem& problem_;
    std::vector<bool> is_always_needed_;
    std::vector<std::vector<Place>> places_;  ///< By test.
    std::vector<std::size_t> settled_at_;     ///< By series: the rank of its earliest settling test so far.
    problem::TestIndex next_ = 0;
};

}  // namespace grader::judge
