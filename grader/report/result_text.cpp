#include "report/result_text.h"

#include <fmt/core.h>

#include <algorithm>

#include "os/text.h"

namespace grader::report {
namespace {

using judge::SubmissionResult;
using judge::TestResult;

Cell verdict_cell(Verdict verdict) {
    return {to_string(verdict), tone_of(verdict)};
}

std::vector<Cell> group_row(const SubmissionResult& result, const std::string& name,
                            const std::string& points, Verdict verdict,
                            const std::vector<problem::TestIndex>& tests) {
    const judge::Worst worst = judge::worst_of(result, tests);
    return {{name},
            {points},
            verdict_cell(verdict),
            {fmt::format("{}/{}", worst.tests_passed, tests.size())},
            {to_string(worst.cpu)},
            {to_string(worst.memory)}};
}

std::string subtask_table(const SubmissionResult& result, const Style& style) {
    Table table("lrlrrr");
    table.add_heading({"subtask", "points", "verdict", "passed", "time", "memory"});
    if (!result.samples.empty()) {
        const auto failed = std::ranges::find_if(
            result.samples, [&](std::size_t index) { return result.tests[index].failed(); });
        const Verdict verdict = failed == result.samples.end() ? Verdict::AC : result.tests[*failed].verdict;
        table.add(group_row(result, "samples", "", verdict, result.samples));
    }
    for (const judge::SubtaskResult& subtask : result.subtasks) {
        table.add(group_row(result, subtask.name,
                            points_text(subtask.verdict, subtask.score, subtask.max_score), subtask.verdict,
                            subtask.tests));
    }
    const std::string total = points_text(result.verdict, result.score, result.max_score);
    table.add({{"total", Tone::strong}, {total, Tone::strong}, verdict_cell(result.verdict)});
    return table.render(style);
}

std::string test_table(const SubmissionResult& result, const Style& style) {
    Table table("llrrl");
    for (const TestResult& test : result.tests) {
        if (test.verdict == Verdict::SKIPPED) continue;
        table.add({{test.name},
                   verdict_cell(test.verdict),
                   {to_string(test.cpu)},
                   {to_string(test.memory)},
                   {test.failed() ? os::excerpt(test.message, 80) : ""}});
    }
    return table.render(style) + "\n";
}

std::string explanation(const TestResult& test, const Style& style) {
    return fmt::format("  {} on {}\n{}", style.paint(to_string(test.verdict), tone_of(test.verdict)),
                       style.paint(os::excerpt(test.name, 300)), indented(test.message, "    ", 30));
}

std::string notes(const SubmissionResult& result, const Style& style) {
    std::string text;
    const TestResult* first = result.first_failure();
    if (first != nullptr) text += explanation(*first, style);
    const auto error = std::ranges::find(result.tests, Verdict::JE, &TestResult::verdict);
    if (error != result.tests.end() && result.verdict != Verdict::JE) text += explanation(*error, style);
    for (const TestResult& test : result.tests) {
        if (!test.repeated_alone) continue;
        text +=
            "  " +
            style.paint(os::excerpt(test.name, 300) + " was close to the time limit and was repeated alone",
                        Tone::faint) +
            "\n";
    }
    return text;
}

}  // namespace

std::string points_text(Verdict verdict, double score, double max_score) {
    return (verdict == Verdict::JE ? "?" : format_points(score)) + "/" + format_points(max_score);
}

std::string result_text(const SubmissionResult& result, const Style& style, bool every_test) {
    std::string about = fmt::format("{}, {}, {}", result.language, to_string(result.limits.time),
                                    to_string(result.limits.memory));
    if (!result.isolation.empty()) about += ", isolation: " + result.isolation;
    if (!result.worker.empty()) about += ", worker: " + result.worker;
    std::string text =
        fmt::format("{}  {}\n", style.paint(os::excerpt(result.submission, 4096), Tone::strong),
                    style.paint("(" + about + ")", Tone::faint));
    const bool has_run = std::ranges::any_of(
        result.tests, [](const TestResult& test) { return test.verdict != Verdict::SKIPPED; });
    if (has_run)
        return text + (every_test ? test_table(result, style) : "") + subtask_table(result, style) +
               notes(result, style);

    const bool is_judge_error = result.verdict == Verdict::JE;
    text += fmt::format(
        "  {}  {}  {}\n", points_text(result.verdict, result.score, result.max_score),
        style.paint(to_string(result.verdict), tone_of(result.verdict)),
        is_judge_error ? "the submission could not be graded" : "the submission does not compile");
    return text + indented(is_judge_error ? result.message : result.compiler_output, "    ", 30);
}

}  // namespace grader::report
