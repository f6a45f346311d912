#include "report/attempt_page.h"

#include <fmt/core.h>

#include <algorithm>

#include "os/text.h"
#include "report/result_text.h"
#include "report/standings_text.h"

namespace grader::embedded {
std::string_view contest_style();
}

namespace grader::report::html {
namespace {

using contest::GroupOutcome;
using contest::Outcome;

std::string failure_text(const GroupOutcome& group, Reader reader) {
    if (!group.failure) return "";
    if (reader == Reader::contestant && (!group.is_failure_public || group.failure->verdict == Verdict::JE))
        return fmt::format("test {} of {}: {}", group.failure_number, group.tests,
                           in_words(group.failure->verdict));
    return group.failure->name + ": " + group.failure->message;
}

std::string group_row(const GroupOutcome& group, bool has_points, Reader reader) {
    const judge::SubtaskResult& result = group.result;
    const bool has_run = group.worst.tests_run > 0;
    return fmt::format(
        R"(<tr><td>{}</td><td class="number">{}</td><td>{}</td><td class="number">{}/{}</td>)"
        R"(<td class="number">{}</td><td class="number">{}</td><td class="words">{}</td></tr>)"
        "\n",
        escaped(result.name),
        has_points
            ? shown_points(result.verdict == Verdict::JE ? std::nullopt : std::optional(result.score)) + "/" +
                  shown_points(result.max_score)
            : "",
        badge(result.verdict), group.worst.tests_passed, group.tests,
        has_run ? to_string(group.worst.cpu) : "", has_run ? to_string(group.worst.memory) : "",
        escaped(failure_text(group, reader)));
}

std::string groups_table(const Outcome& outcome, Reader reader) {
    std::string rows = outcome.samples ? group_row(*outcome.samples, false, reader) : "";
    for (const GroupOutcome& subtask : outcome.subtasks) rows += group_row(subtask, true, reader);
    return table(
        "tests",
        R"(<th>subtask</th><th class="number">points</th><th>verdict</th><th class="number">passed</th>)"
        R"(<th class="number">time</th><th class="number">memory</th><th>first failure</th>)",
        rows);
}

std::string facts_of(const Outcome& outcome, Reader reader) {
    const judge::SubmissionResult& result = outcome.result;
    std::vector<std::string> facts;
    if (!result.language.empty())
        facts = {result.language, to_string(result.limits.time), to_string(result.limits.memory)};
    if (reader == Reader::jury && !result.worker.empty()) facts.push_back("worker: " + result.worker);
    if (reader == Reader::jury && result.is_reused) facts.emplace_back("reused");
    return os::join(facts, ", ");
}

std::string attempt(const Outcome& outcome, const std::string& mark, Reader reader) {
    const judge::SubmissionResult& result = outcome.result;
    std::string text =
        fmt::format(R"(<p class="attempt">{} <b>{}</b> <code>{}</code> <span class="faint">{}</span> {}</p>)"
                    "\n",
                    badge(result.verdict),
                    shown_points(result.verdict == Verdict::JE ? std::nullopt : std::optional(result.score)),
                    escaped(result.submission), escaped(facts_of(outcome, reader)), mark);
    if (result.verdict == Verdict::JE) {
        text += reader == Reader::jury
                    ? "<pre>" + escaped(result.message) + "</pre>\n"
                    : "<p>The judge failed on this attempt. That is no fault of yours.</p>\n";
    }
    if (result.verdict == Verdict::CE) return text + "<pre>" + escaped(result.compiler_output) + "</pre>\n";
    if (std::ranges::any_of(outcome.subtasks,
                            [](const GroupOutcome& group) { return group.worst.tests_run > 0; }))
        text += groups_table(outcome, reader);
    std::vector<std::string> repeats;
    for (const judge::TestResult& test : outcome.close_calls)
        repeats.push_back((reader == Reader::jury ? test.name : "A test") + " " + repeats_text(test));
    return text + list(repeats);
}

}  // namespace

std::string attempts(const contest::Tally& tally, Reader reader) {
    std::string text;
    for (std::size_t index = 0; index < tally.attempts.size(); ++index) {
        const bool is_marked = tally.attempts.size() > 1 && std::ranges::count(tally.counted, index) > 0;
        text += attempt(tally.attempts[index], is_marked ? badge({"counts", Tone::faint}) : "", reader);
    }
    return text.empty() ? "<p class=\"faint\">Nothing was graded.</p>\n" : text;
}

std::string list(const std::vector<std::string>& items) {
    std::string text;
    for (const std::string& item : items) text += "<li>" + escaped(item) + "</li>\n";
    return text.empty() ? "" : "<ul>\n" + text + "</ul>\n";
}

std::string contest_page(const std::string& title, const std::string& subtitle, const std::string& body) {
    return page(title, subtitle, body, embedded::contest_style());
}

}  // namespace grader::report::html
