#include "report/html.h"

#include <fmt/core.h>

#include "authoring/wording.h"
#include "os/text.h"
#include "report/result_page.h"
#include "report/scoreboard.h"
#include "report/validation_report.h"

namespace grader::report {
namespace {

using namespace html;
using judge::SubmissionResult;

std::string findings_list(const authoring::Validation& validation) {
    using authoring::Severity;
    std::string text;
    for (const Severity severity :
         {Severity::error, Severity::judge_error, Severity::warning, Severity::note}) {
        for (const authoring::CheckResult& check : validation.checks) {
            for (const authoring::Finding& finding : check.findings) {
                if (finding.severity != severity) continue;
                const Diagnostic& fault = finding.diagnostic;
                text += fmt::format(
                    "<li>{} <code>{}</code> <span class=\"faint\">{}</span><p "
                    "class=\"words\">{}</p>{}</li>\n",
                    badge(severity_cell(severity)), escaped(place_text(fault)), check.name,
                    escaped(fault.cause),
                    fault.fix.empty() ? "" : "<p class=\"faint\">Fix: " + escaped(fault.fix) + "</p>");
            }
        }
    }
    return text.empty() ? "" : "<ul class=\"findings\">\n" + text + "</ul>\n";
}

std::string timing_table(const authoring::Validation& validation) {
    if (!validation.timing) return "";
    std::string body;
    for (const auto& [label, value] : timing_facts(*validation.timing, validation.time_limit))
        body += fmt::format("<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n", label, escaped(value));
    return table("facts", "", body);
}

}  // namespace

std::string validation_page(const authoring::Validation& validation) {
    const Cell verdict = conclusion(validation);
    std::string checks;
    for (const authoring::CheckResult& check : validation.checks) {
        checks += fmt::format("<tr><th scope=\"row\">{}</th><td>{}</td><td>{}</td></tr>\n", check.name,
                              badge(status_cell(check)), escaped(check.summary));
    }
    std::string body = fmt::format("<p class=\"banner {}\">{}</p>\n", class_of(verdict.tone), verdict.text) +
                       section("Findings", findings_list(validation)) +
                       section("Checks", table("facts", "", checks));
    std::vector<Row> rows;
    for (const authoring::GradedSolution& solution : validation.solutions) {
        const bool is_met = solution.unmet.empty();
        rows.push_back(
            {.result = &solution.result,
             .cells_after =
                 "<td>" + badge(is_met ? Cell{"met", Tone::good} : Cell{"not met", Tone::bad}) + "</td>",
             .is_open = !is_met});
    }
    if (!rows.empty()) {
        body += section("Solutions", matrix(rows, "<th>solution</th>", "<th>declared</th>")) +
                section("Times", timing_table(validation) + plot(rows)) + section("Details", details(rows));
    }
    return page(validation.problem, "Validation; isolation: " + validation.isolation, body);
}

std::string grading_page(const std::string& problem, const std::vector<SubmissionResult>& results) {
    if (results.empty()) return page(problem, "No submissions", "");
    const bool is_contest = results.size() > 1;
    std::vector<Row> rows;
    for (const auto& [result, rank] : standings(results)) {
        rows.push_back({.result = result,
                        .cells_before = is_contest ? "<td class=\"number\">" +
                                                         (rank == 0 ? "" : std::to_string(rank)) + "</td>"
                                                   : "",
                        .cells_after = "<td>" + badge(result->verdict) + "</td><td>" +
                                       escaped(result->language) + "</td>",
                        .is_open = !is_contest});
    }
    // The best, since one that no worker graded has no isolation.
    const SubmissionResult& first = *rows.front().result;
    const std::string heading =
        std::string(is_contest ? "<th class=\"number\">rank</th>" : "") + "<th>submission</th>";
    std::string about =
        fmt::format("{}; {}, {}; isolation: {}", authoring::counted(results.size(), "submission"),
                    to_string(first.limits.time), to_string(first.limits.memory), first.isolation);
    if (first.time_factor != 1) about += fmt::format("; time factor {:g}", first.time_factor);
    if (first.is_partial) about += "; the scores are partial: only the chosen tests were run";
    return page(problem, about,
                section(is_contest ? "Scoreboard" : "Result",
                        matrix(rows, heading, "<th>verdict</th><th>language</th>")) +
                    section("Times", plot(rows)) + section("Details", details(rows)));
}

}  // namespace grader::report
