#include "judge/result.h"

#include <algorithm>

namespace grader::judge {

const TestResult* SubmissionResult::first_failure() const {
    const auto earliest = [&](const auto& fits) -> const TestResult* {
        const auto earliest_in = [&](const std::vector<problem::TestIndex>& indices) {
            const auto found =
                std::ranges::find_if(indices, [&](problem::TestIndex index) { return fits(tests[index]); });
            return found == indices.end() ? tests.size() : *found;
        };
        problem::TestIndex first = tests.size();
        for (const SubtaskResult& subtask : subtasks) first = std::min(first, earliest_in(subtask.tests));
        if (first == tests.size()) first = earliest_in(samples);
        return first == tests.size() ? nullptr : &tests[first];
    };
    const TestResult* cause =
        earliest([&](const TestResult& test) { return test.failed() && test.verdict == verdict; });
    if (cause != nullptr || verdict == Verdict::JE) return cause;
    return earliest([](const TestResult& test) { return test.failed(); });
}

Verdict SubmissionResult::samples_verdict() const {
    Verdict so_far = Verdict::AC;
    for (const problem::TestIndex index : samples) {
        if (tests[index].failed()) return tests[index].verdict;
        if (tests[index].verdict == Verdict::SKIPPED) so_far = Verdict::SKIPPED;
    }
    return so_far;
}

bool SubmissionResult::has_judge_error() const {
    return verdict == Verdict::JE || std::ranges::count(tests, Verdict::JE, &TestResult::verdict) > 0;
}

Worst worst_of(const SubmissionResult& result, const std::vector<problem::TestIndex>& tests) {
    Worst worst;
    for (const problem::TestIndex index : tests) {
        const TestResult& test = result.tests[index];
        worst.cpu = std::max(worst.cpu, test.cpu);
        worst.memory = std::max(worst.memory, test.memory);
        worst.tests_run += test.verdict == Verdict::SKIPPED ? 0 : 1;
        worst.tests_passed += test.verdict == Verdict::AC ? 1 : 0;
    }
    return worst;
}

}  // namespace grader::judge
