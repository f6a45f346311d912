#include "judge/scoring/test_plan.h"

#include <algorithm>

#include "judge/scoring/score.h"

namespace grader::judge {
namespace {

using problem::ScoreGroup;

/// Whether any one rejected test rejects the group.
bool is_strict(const ScoreGroup& group) {
    return group.accept == ScoreGroup::Accept::if_all && group.fold != ScoreGroup::Fold::grader;
}

}  // namespace

TestPlan::TestPlan(const problem::Problem& problem, bool all_tests)
    : problem_(problem), is_always_needed_(problem.tests.size(), all_tests), places_(problem.tests.size()) {
    for (const problem::TestIndex index : problem.samples) is_always_needed_[index] = true;
    if (problem.score_tree) {
        for (const ScoreGroup& group : problem.score_tree->groups) add_series(group);
        return;
    }
    for (const problem::Subtask& subtask : problem.subtasks) {
        std::size_t rank = 0;
        for (const problem::TestIndex index : subtask.tests)
            places_[index].push_back({.series = settled_at_.size(), .rank = rank++, .subtask = &subtask});
        settled_at_.push_back(rank);
    }
}

void TestPlan::add_series(const ScoreGroup& group) {
    std::size_t rank = 0;
    const auto add_tests_of = [&](const ScoreGroup& owner, bool is_own) {
        for (const ScoreGroup::Member& member : owner.members) {
            if (!member.is_test) continue;
            places_[member.index].push_back({.series = settled_at_.size(),
                                             .rank = rank++,
                                             .stops_on_reject = !is_own || group.stops_on_reject,
                                             .is_wanted = is_own});
        }
    };
    for (const std::size_t index : group.prerequisites) {
        const ScoreGroup& prerequisite = problem_.score_tree->groups[index];
        if (is_strict(prerequisite)) add_tests_of(prerequisite, false);
    }
    add_tests_of(group, true);
    settled_at_.push_back(rank);
}

bool TestPlan::is_needed(problem::TestIndex index) const {
    return is_always_needed_[index] || std::ranges::any_of(places_[index], [&](const Place& place) {
               return place.is_wanted && place.rank <= settled_at_[place.series];
           });
}

bool TestPlan::has_more() {
    while (next_ < problem_.tests.size() && !is_needed(next_)) ++next_;
    return next_ < problem_.tests.size();
}

std::optional<problem::TestIndex> TestPlan::take() {
    return has_more() ? std::optional(next_++) : std::nullopt;
}

void TestPlan::record(problem::TestIndex index, const TestResult& result) {
    for (const Place& place : places_[index]) {
        const bool ends_series = place.subtask != nullptr ? settles(*place.subtask, result)
                                                          : place.stops_on_reject && is_rejected(result);
        if (ends_series) settled_at_[place.series] = std::min(settled_at_[place.series], place.rank);
    }
}

void TestPlan::forget_unneeded(std::vector<TestResult>& results) const {
    for (problem::TestIndex index = 0; index < results.size(); ++index) {
        if (!is_needed(index)) results[index] = {.name = problem_.tests[index].name};
    }
}

}  // namespace grader::judge
