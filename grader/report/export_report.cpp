#include "report/export_report.h"

#include <fmt/core.h>

#include <algorithm>

#include "os/text.h"

namespace grader::report {
namespace {

using formats::ExportNote;
using formats::RoundTrip;

std::string score_text(std::optional<double> score) {
    return score ? format_points(*score) : "JE";
}

}  // namespace

std::string export_text(const formats::ExportOptions& options, const formats::Exported& exported,
                        const Style& style) {
    std::string text =
        fmt::format("Wrote {}: {} ({}), {} files\n", style.paint(options.output.string(), Tone::strong),
                    format_of(options.target), version_of(options.target), exported.file_count);
    constexpr std::array headings{"Scores can differ", "Left out", "To know on the target"};
    std::optional<ExportNote::Kind> kind;
    for (const ExportNote& note : exported.notes) {
        const Tone tone = note.kind == ExportNote::Kind::scores ? Tone::warning : Tone::strong;
        if (std::exchange(kind, note.kind) != note.kind) {
            text += "\n" + style.paint(headings.at(static_cast<std::size_t>(note.kind)), tone) + "\n";
        }
        text += "  - " + style.paint(note.message) + "\n";
    }
    return text;
}

std::string verification_text(const std::vector<RoundTrip>& trips, const Style& style) {
    if (trips.empty())
        return "\nThe export can be read back. The package declares no solution to compare scores "
               "with.\n";
    Table table("lrrl");
    table.add_heading({"solution", "original", "export", ""});
    for (const RoundTrip& trip : trips) {
        table.add(
            {{trip.solution},
             {score_text(trip.score)},
             {score_text(trip.exported_score)},
             trip.is_same ? Cell{"same", Tone::good} : Cell{os::excerpt(trip.message, 300), Tone::bad}});
    }
    return fmt::format("\n{}\n{} of {} solutions score the same.\n", table.render(style),
                       std::ranges::count_if(trips, &RoundTrip::is_same), trips.size());
}

Json to_json(const formats::ExportOptions& options, const formats::Exported& exported,
             const std::optional<std::vector<RoundTrip>>& trips) {
    const Json notes = Json::array(exported.notes, [](const ExportNote& note) {
        return Json::object({{"kind", to_string(note.kind)}, {"message", note.message}});
    });
    const auto trip_json = [](const RoundTrip& trip) {
        return Json::object({{"solution", trip.solution},
                             {"score", Json::or_null(trip.score)},
                             {"exported_score", Json::or_null(trip.exported_score)},
                             {"same", trip.is_same},
                             {"message", trip.message}});
    };
    return Json::object({{"schema", 1},
                         {"format", format_of(options.target)},
                         {"version", version_of(options.target)},
                         {"output", options.output.string()},
                         {"files", exported.file_count},
                         {"notes", notes},
                         {"verified", trips ? Json::array(*trips, trip_json) : Json()}});
}

}  // namespace grader::report
