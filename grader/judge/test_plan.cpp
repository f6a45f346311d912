#include "judge/test_plan.h"

#include <algorithm>

#include "judge/score.h"

namespace grader::judge {

TestPlan::TestPlan(const problem::Problem& problem, bool all_tests)
    : problem_(problem),
      is_always_needed_(problem.tests.size(), all_tests),
      subtasks_of_(problem.tests.size()),
      settled_at_(problem.subtasks.size(), problem.tests.size()) {
    for (const problem::TestIndex index : problem.samples) is_always_needed_[index] = true;
    for (std::size_t subtask = 0; subtask < problem.subtasks.size(); ++subtask) {
        for (const problem::TestIndex index : problem.subtasks[subtask].tests)
            subtasks_of_[index].push_back(subtask);
    }
}

bool TestPlan::is_needed(problem::TestIndex index) const {
    return is_always_needed_[index] || std::ranges::any_of(subtasks_of_[index], [&](std::size_t subtask) {
               return index <= settled_at_[subtask];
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
    for (const std::size_t subtask : subtasks_of_[index]) {
        if (settles(problem_.subtasks[subtask], result))
            settled_at_[subtask] = std::min(settled_at_[subtask], index);
    }
}

void TestPlan::forget_unneeded(std::vector<TestResult>& results) const {
    for (problem::TestIndex index = 0; index < results.size(); ++index) {
        if (!is_needed(index)) results[index] = {.name = problem_.tests[index].name};
    }
}

}  // namespace grader::judge
