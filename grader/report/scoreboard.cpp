#include "report/scoreboard.h"

#include <algorithm>

#include "os/text.h"

namespace grader::report {
namespace {

std::string text_field(std::string_view bytes) {
    std::string text = os::excerpt(bytes, bytes.size());
    const auto starts_formula = [&](std::size_t from) {
        const std::size_t first = text.find_first_not_of(" \"", from);
        return first != std::string::npos &&
               std::string_view("=+-@").find(text[first]) != std::string_view::npos;
    };
    // Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
    for (std::size_t at = text.size(); at-- > 0;) {
        if ((at == 0 || text[at - 1] == ';') && starts_formula(at)) text.insert(at, "'");
    }
    if (text.find_first_of(",;\"") == std::string::npos) return text;
    return '"' + os::replace_all(text, "\"", "\"\"") + '"';
}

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
    std::string text = "rank,submission,language,verdict,score,max_score";
    if (!results.empty()) {
        for (const judge::SubtaskResult& subtask : results.front().subtasks)
            text += "," + text_field(subtask.name);
    }
    text += "\r\n";
    for (const auto& [result, rank] : standings(results)) {
        std::vector<std::string> fields{rank == 0 ? "" : std::to_string(rank),
                                        text_field(result->submission),
                                        text_field(result->language),
                                        to_string(result->verdict),
                                        score_field(result->verdict, result->score),
                                        format_points(result->max_score)};
        for (const judge::SubtaskResult& subtask : result->subtasks)
            fields.push_back(score_field(subtask.verdict, subtask.score));
        text += os::join(fields, ",") + "\r\n";
    }
    // Excel reads UTF-8 only after a BOM, which plain ASCII is better without.
    const bool is_ascii =
        std::ranges::all_of(text, [](char byte) { return static_cast<unsigned char>(byte) < 0x80; });
    return is_ascii ? text : std::string(os::utf8_bom) + text;
}

}  // namespace grader::report
