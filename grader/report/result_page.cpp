#include "report/result_page.h"

#include <fmt/core.h>

#include <algorithm>

#include "report/result_text.h"

namespace grader::report::html {
namespace {

using judge::SubmissionResult;
using judge::TestResult;

/// With more results than this, only failed tests are listed and only the slowest are plotted.
constexpr std::size_t most_in_full = 50;
constexpr std::size_t most_failures_listed = 10;

std::string test_table(const SubmissionResult& result, bool failed, std::size_t most) {
    std::string body;
    for (const TestResult& test : result.tests) {
        if (test.verdict == Verdict::SKIPPED || test.failed() != failed || most == 0) continue;
        --most;
        body += fmt::format(
            "<tr><td>{}</td><td>{}</td><td class=\"number\">{}</td><td class=\"number\">{}</td><td "
            "class=\"words\">{}</td></tr>\n",
            escaped(test.name), badge(test.verdict), to_string(test.cpu), to_string(test.memory),
            escaped(test.message));
    }
    if (body.empty()) return "";
    return table(
        "tests",
        R"(<th>test</th><th>verdict</th><th class="number">time</th><th class="number">memory</th><th>message</th>)",
        body);
}

}  // namespace

std::string matrix(const std::vector<Row>& rows, const std::string& heading_before,
                   const std::string& heading_after) {
    std::string heading = heading_before;
    for (const judge::SubtaskResult& subtask : rows.front().result->subtasks)
        heading += fmt::format("<th>{}<small>{} points</small></th>", escaped(subtask.name),
                               format_points(subtask.max_score));
    std::string body;
    for (std::size_t index = 0; index < rows.size(); ++index) {
        const SubmissionResult& result = *rows[index].result;
        body += fmt::format(R"(<tr>{}<th scope="row"><a href="#result-{}">{}</a></th>)",
                            rows[index].cells_before, index, escaped(result.submission));
        for (const judge::SubtaskResult& subtask : result.subtasks) {
            const judge::Worst worst = judge::worst_of(result, subtask.tests);
            body += fmt::format(R"(<td class="cell {}"><b>{}</b> {}<small>{}</small></td>)",
                                class_of(tone_of(subtask.verdict)), to_string(subtask.verdict),
                                subtask.verdict == Verdict::JE ? "?" : format_points(subtask.score),
                                worst.tests_run == 0 ? "not run" : to_string(worst.cpu));
        }
        body +=
            fmt::format("<td class=\"number\"><b>{}</b></td>{}</tr>\n",
                        points_text(result.verdict, result.score, result.max_score), rows[index].cells_after);
    }
    return table("matrix", heading + "<th class=\"number\">score</th>" + heading_after, body);
}

std::string plot(const std::vector<Row>& rows) {
    const Duration limit = rows.front().result->limits.time;
    Duration longest = std::max(limit, Duration(1));
    for (const Row& row : rows) {
        longest = std::max(longest, row.result->limits.time);
        for (const TestResult& test : row.result->tests) longest = std::max(longest, test.cpu);
    }
    const auto x = [&](Duration time) {
        return fmt::format("{:.2f}%", 1.5 + (92 * in_seconds(time) / in_seconds(longest)));
    };
    std::string axis;
    std::string grid;
    const int steps_per_limit = longest > limit * 5 / 4 ? 2 : 4;
    for (int step = 0; limit * step / steps_per_limit <= longest && step <= 8; ++step) {
        const Duration time = limit * step / steps_per_limit;
        const std::string_view kind = step == steps_per_limit ? "limit" : "tick";
        axis += fmt::format(R"(<text class="{}" x="{}" y="15">{}{}</text>)", kind, x(time),
                            step == steps_per_limit ? "limit " : "", step == 0 ? "0" : to_string(time));
        grid += fmt::format(R"(<line x1="{0}" x2="{0}" y2="100%"/>)", x(time));
    }
    std::string body = "<tr><td></td><td><svg>" + axis + "</svg></td></tr>\n";
    for (const Row& row : rows) {
        std::vector<TestResult> tests = row.result->tests;
        std::erase_if(tests, [](const TestResult& test) { return test.verdict == Verdict::SKIPPED; });
        // Failures are drawn last, so that nothing covers them.
        std::ranges::stable_sort(tests, {},
                                 [](const TestResult& test) { return std::pair(test.failed(), test.cpu); });
        if (rows.size() > most_in_full && tests.size() > 3) tests.erase(tests.begin(), tests.end() - 3);
        body += fmt::format(
            R"(<tr><th scope="row">{}</th><td><svg role="img" aria-label="the time of each test">{})",
            escaped(row.result->submission), grid);
        // Its language may have a limit of its own.
        body +=
            fmt::format(R"(<line class="limit" x1="{0}" x2="{0}" y2="100%"/>)", x(row.result->limits.time));
        for (const TestResult& test : tests) {
            body += fmt::format(
                R"(<circle class="{}" cx="{}" cy="50%" r="4.5"><title>{}: {}, {}</title></circle>)",
                class_of(tone_of(test.verdict)), x(test.cpu), escaped(test.name), to_string(test.verdict),
                to_string(test.cpu));
        }
        body += "</svg></td></tr>\n";
    }
    return "<p class=\"faint\">CPU time, a dot for each test: " + badge({"passed", Tone::good}) + " " +
           badge({"over a limit, or partly right", Tone::warning}) + " " +
           badge({"wrong, or crashed", Tone::bad}) + "</p>\n" + table("plot", "", body);
}

std::string details(const std::vector<Row>& rows) {
    const bool is_full = rows.size() <= most_in_full;
    std::string text;
    for (std::size_t index = 0; index < rows.size(); ++index) {
        const SubmissionResult& result = *rows[index].result;
        const TestResult* failure = result.first_failure();
        // A link to something inside opens the fold.
        text += fmt::format(
            "<details{}><summary>{} {} <span class=\"faint\">{}{}</span></summary>\n<div id=\"result-{}\">\n",
            rows[index].is_open ? " open" : "", badge(result.verdict), escaped(result.submission),
            points_text(result.verdict, result.score, result.max_score),
            (failure == nullptr ? "" : ", first fails " + escaped(failure->name)) +
                (result.worker.empty() ? "" : ", worker: " + escaped(result.worker)),
            index);
        for (const std::string& words : {result.message, result.compiler_output}) {
            if (!words.empty()) text += "<pre>" + escaped(words) + "</pre>\n";
        }
        for (const std::string& note : result.notes) text += "<p>" + escaped(note) + "</p>\n";
        for (const TestResult& test : result.tests) {
            if (test.repeated_alone) text += "<p>" + escaped(test.name + " " + repeats_text(test)) + "</p>\n";
        }
        text += test_table(result, true, is_full ? result.tests.size() : most_failures_listed);
        const std::string passed = test_table(result, false, is_full ? result.tests.size() : 0);
        if (!passed.empty())
            text += failure == nullptr
                        ? passed
                        : "<details><summary>passed tests</summary>\n" + passed + "</details>\n";
        text += "</div></details>\n";
    }
    return text;
}

}  // namespace grader::report::html
