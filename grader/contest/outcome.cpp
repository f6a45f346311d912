#include "contest/outcome.h"

#include <algorithm>

namespace grader::contest {
namespace {

constexpr std::size_t longest_compiler_output = 4000;

GroupOutcome group_of(const judge::SubmissionResult& result, judge::SubtaskResult subtask) {
    const std::vector<problem::TestIndex> tests = std::move(subtask.tests);
    subtask.tests = {};
    GroupOutcome group{std::move(subtask), tests.size(), judge::worst_of(result, tests)};
    const auto failed =
        std::ranges::find_if(tests, [&](problem::TestIndex test) { return result.tests[test].failed(); });
    if (failed == tests.end()) return group;
    group.failure = result.tests[*failed];
    group.failure_number = static_cast<std::size_t>(failed - tests.begin()) + 1;
    group.is_failure_public = std::ranges::count(result.samples, *failed) > 0;
    return group;
}

}  // namespace

Outcome outcome_of(judge::SubmissionResult result) {
    Outcome outcome{.has_judge_error = result.has_judge_error()};
    if (!result.samples.empty()) {
        outcome.samples = group_of(
            result, {.name = "samples", .verdict = result.samples_verdict(), .tests = result.samples});
    }
    for (const judge::SubtaskResult& subtask : result.subtasks)
        outcome.subtasks.push_back(group_of(result, subtask));
    for (const judge::TestResult& test : result.tests) {
        if (test.repeated_alone) outcome.close_calls.push_back(test);
    }
    if (result.compiler_output.size() > longest_compiler_output) {
        const std::size_t line_end = result.compiler_output.rfind('\n', longest_compiler_output);
        result.compiler_output =
            result.compiler_output.substr(0, std::min(line_end, longest_compiler_output)) + "\n...";
        result.compiler_output.shrink_to_fit();
    }
    result.tests = std::vector<judge::TestResult>();
    result.subtasks = std::vector<judge::SubtaskResult>();
    outcome.result = std::move(result);
    return outcome;
}

}  // namespace grader::contest
