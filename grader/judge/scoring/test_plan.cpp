#include "judge/scoring/test_plan.h"

#include "judge/scoring/evaluation.h"

namespace grader::judge {
namespace {

using problem::ScoreGroup;

/// It spares an evaluation after each of thousands of failures in a group that never stops.
std::vector<bool> tests_that_can_stop_others(const problem::ScoreTree& tree, std::size_t test_count) {
    std::vector<bool> tests(test_count);
    std::vector<bool> groups(tree.groups.size());
    for (std::size_t index = tree.groups.size(); index-- > 0;) {
        const ScoreGroup& group = tree.groups[index];
        for (const std::size_t prerequisite : group.prerequisites) groups[prerequisite] = true;
        if (!group.stops_on_reject && !groups[index]) continue;
        for (const ScoreGroup::Member& member : group.members)
            (member.is_test ? tests : groups)[member.index] = true;
    }
    return tests;
}

}  // namespace

TestPlan::TestPlan(const problem::Problem& problem, bool all_tests,
                   const std::optional<std::vector<problem::TestIndex>>& only)
    : tree_(score_tree_of(problem)),
      verdicts_(problem.tests.size()),
      wishes_(problem.tests.size(), all_tests ? Wish::always : Wish::if_read),
      is_read_(evaluate(tree_, verdicts_).is_read),
      can_stop_others_(tests_that_can_stop_others(tree_, problem.tests.size())) {
    for (const problem::TestIndex index : problem.samples) wishes_[index] = Wish::always;
    if (!only) return;
    std::vector<Wish> selected(wishes_.size(), Wish::never);
    for (const problem::TestIndex index : *only)
        selected.at(index) = is_read_.at(index) ? wishes_[index] : Wish::always;
    wishes_ = std::move(selected);
}

bool TestPlan::is_needed(problem::TestIndex index) const {
    return wishes_[index] == Wish::always || (wishes_[index] == Wish::if_read && is_read_[index]);
}

bool TestPlan::has_more() {
    while (next_ < verdicts_.size() && (!is_needed(next_) || verdicts_[next_].verdict != Verdict::SKIPPED))
        ++next_;
    return next_ < verdicts_.size();
}

std::optional<problem::TestIndex> TestPlan::take() {
    return has_more() ? std::optional(next_++) : std::nullopt;
}

void TestPlan::record(problem::TestIndex index, const TestResult& result) {
    verdicts_[index] = {.verdict = result.verdict, .score = result.score};
    if (is_read_[index] &&
        (result.verdict == Verdict::JE || (is_rejected(result) && can_stop_others_[index])))
        is_read_ = evaluate(tree_, verdicts_).is_read;
}

void TestPlan::forget_unneeded(std::vector<TestResult>& results) {
    is_read_ = evaluate(tree_, verdicts_).is_read;
    for (problem::TestIndex index = 0; index < results.size(); ++index) {
        if (!is_needed(index)) results[index] = {.name = results[index].name};
    }
}

}  // namespace grader::judge
