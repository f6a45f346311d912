#include "judge/scoring/expectation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "os/text.h"

namespace grader::judge {
namespace {

constexpr double score_precision = 1e-5;

bool allows(const std::vector<Verdict>& verdicts, Verdict verdict) {
    return std::ranges::count(verdicts, verdict) > 0;
}

std::string either_of(const std::vector<Verdict>& verdicts) {
    std::vector<std::string> names;
    for (const Verdict verdict : verdicts) names.push_back(to_string(verdict));
    return os::join(names, " or ");
}

std::string detail(const TestResult* test) {
    if (test == nullptr) return "";
    return fmt::format(" ({} on {}{}{})", to_string(test->verdict), test->name,
                       test->message.empty() ? "" : ": ", os::excerpt(test->message, 200));
}

const TestResult* first_failure_in(const SubtaskResult& subtask, const SubmissionResult& result) {
    const auto found = std::ranges::find_if(
        subtask.tests, [&](problem::TestIndex index) { return result.tests[index].failed(); });
    return found == subtask.tests.end() ? nullptr : &result.tests[*found];
}

}  // namespace

bool is_declared_correct(const problem::Solution& solution, double max_score) {
    if (solution.reference || solution.verdicts == std::vector{Verdict::AC}) return true;
    return solution.score && *solution.score > 0 && *solution.score >= max_score - score_precision &&
           solution.verdicts.empty() && std::ranges::all_of(solution.expect, [](const auto& expected) {
               return expected.second == std::vector{Verdict::AC};
           });
}

std::vector<std::string> unmet_expectations(const problem::Solution& solution,
                                            const SubmissionResult& result) {
    if (result.has_judge_error()) {
        const auto test = std::ranges::find(result.tests, Verdict::JE, &TestResult::verdict);
        return {"could not be graded: " + (test == result.tests.end() ? result.message : test->message)};
    }
    if (result.verdict == Verdict::CE) {
        if (allows(solution.verdicts, Verdict::CE)) return {};
        return {"does not compile:\n" + std::string(os::trim(result.compiler_output))};
    }

    std::vector<std::string> unmet;
    const TestResult* failure = result.first_failure();
    if (solution.score && std::abs(*solution.score - result.score) > score_precision) {
        unmet.push_back(fmt::format("scores {}, not the declared {}{}", format_points(result.score),
                                    format_points(*solution.score),
                                    result.score < *solution.score ? detail(failure) : ""));
    }
    // Formats that declare only a verdict count the samples towards it.
    const Verdict verdict = failure == nullptr ? result.verdict : failure->verdict;
    if (!solution.verdicts.empty() && !allows(solution.verdicts, verdict)) {
        unmet.push_back(fmt::format("gets {}, not the declared {}{}", to_string(verdict),
                                    either_of(solution.verdicts), detail(failure)));
    }
    for (const SubtaskResult& subtask : result.subtasks) {
        const auto expected = solution.expect.find(subtask.name);
        if (expected == solution.expect.end() || allows(expected->second, subtask.verdict)) continue;
        unmet.push_back(fmt::format("gets {} on {}, not the declared {}{}", to_string(subtask.verdict),
                                    subtask.name, either_of(expected->second),
                                    detail(first_failure_in(subtask, result))));
    }
    if (unmet.empty() && failure != nullptr && is_declared_correct(solution, result.max_score)) {
        unmet.push_back("is declared correct, but fails" + detail(failure));
    }
    return unmet;
}

}  // namespace grader::judge
