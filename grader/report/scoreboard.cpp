#include "report/scoreboard.h"

#include <algorithm>

#include "report/csv.h"

namespace grader::report {
namespace {

/// A judge error is never a zero.
std::string score_field(Verdict verdict, double score) {
    return verdict == Verdict::JE ? "" : format_points(score);
}

}  // namespace

std::vector<Standing> standings(const std::vector<judge::SubmissionResult>& results) {
    std::vector<Standing> rows;
    for (const judge::SubmissionResult& result : results) rows.push_back({&result});
    const auto merit = [](const Standing& row) {
        return row.result->verdict == Verdict::JE ? std::nullopt : std::optional(row.result->score);
    };
    std::ranges::stable_sort(rows, std::greater(), merit);
    for (std::size_t index = 0; index < rows.size() && merit(rows[index]); ++index)
        rows[index].rank =
            index > 0 && merit(rows[index]) == merit(rows[index - 1]) ? rows[index - 1].rank : index + 1;
    return rows;
}

std::string scoreboard_csv(const std::vector<judge::SubmissionResult>& results) {
    std::vector<std::vector<std::string>> lines{
        {"rank", "submission", "language", "verdict", "score", "max_score"}};
    if (!results.empty()) {
        for (const judge::SubtaskResult& subtask : results.front().subtasks)
            lines.front().push_back(csv_text(subtask.name));
    }
    for (const auto& [result, rank] : standings(results)) {
        std::vector<std::string> fields{rank == 0 ? "" : std::to_string(rank),
                                        csv_text(result->submission),
                                        csv_text(result->language),
                                        to_string(result->verdict),
                                        score_field(result->verdict, result->score),
                                        format_points(result->max_score)};
        for (const judge::SubtaskResult& subtask : result->subtasks)
            fields.push_back(result->is_partial && subtask.verdict == Verdict::SKIPPED
                                 ? ""
                                 : score_field(subtask.verdict, subtask.score));
        lines.push_back(std::move(fields));
    }
    return csv_file(lines);
}

}  // namespace grader::report
