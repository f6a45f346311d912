#include <fmt/core.h>

#include <algorithm>

#include "cli/command.h"
#include "formats/export.h"
#include "os/error.h"
#include "os/text.h"
#include "report/json.h"

namespace grader::cli {
namespace {

using formats::ExportNote;
using formats::ExportTarget;
using formats::RoundTrip;
using report::Json;
using report::Tone;

Json score_json(std::optional<double> score) {
    return score ? Json(*score) : Json();
}

std::string score_text(std::optional<double> score) {
    return score ? format_points(*score) : "JE";
}

class ExportCommand final : public Command {
public:
    Usage usage() override {
        return {
            "export",
            "Write the package for a contest system",
            {
                {"--to", &format_, "FORMAT", "kattis, domjudge, cms, dmoj, polygon or native", true},
                {"-o,--output", &output_, "PATH", "A folder, or a zip when PATH ends in .zip", true},
                {"--format-version", &version_, "VERSION", "For kattis: legacy (the default) or 2025-09"},
                {"--verify", &verify_, "", "Read the export back, and grade the package's solutions on both"},
            },
            "  grader export --to kattis --output ../sums --verify\n"
            "  grader export --package polygon.zip --to domjudge --output sums.zip\n"};
    }

    Exit run(Context& context) override {
        if (output_.empty()) throw InputError("", 0, "--output is empty", "name a folder or a zip");
        const formats::ExportOptions options{.target = target(),
                                             .output = output_,
                                             .language_files = context.engine_options().language_files,
                                             .engine = [&]() -> judge::Engine& { return context.engine(); },
                                             .stop = context.stop()};
        Console& console = context.console();
        const problem::Problem& problem = context.problem();
        console.progress("exporting");
        const formats::Exported exported = formats::export_package(problem, options);
        if (!context.settings().json) console.print(summary(options.target, exported, console.style()));

        std::vector<RoundTrip> trips;
        if (verify_) {
            trips = formats::verify_export(
                problem, exported, options,
                [&](std::size_t done, std::size_t total) { console.progress("verifying", done, total); });
        }
        if (context.settings().json) {
            console.print(to_json(options.target, exported, trips).dump() + "\n");
        } else if (verify_) {
            console.print(verification(trips, console.style()));
        }
        if (!std::ranges::all_of(trips, [](const RoundTrip& trip) { return trip.score.has_value(); }))
            return Exit::judge_error;
        return std::ranges::all_of(trips, &RoundTrip::is_same) ? Exit::done : Exit::fault_found;
    }

private:
    [[nodiscard]] ExportTarget target() const {
        const std::string format = os::lower_case(format_);
        std::vector<std::string> formats;
        std::vector<std::string> versions;
        for (int number = 0; number <= static_cast<int>(ExportTarget::native); ++number) {
            const auto candidate = static_cast<ExportTarget>(number);
            if (formats.empty() || formats.back() != format_of(candidate))
                formats.push_back(format_of(candidate));
            if (format_of(candidate) != format) continue;
            if (version_.empty() || version_ == version_of(candidate)) return candidate;
            versions.push_back(version_of(candidate));
        }
        if (versions.empty()) {
            throw InputError("", 0, "unknown format '" + format_ + "'",
                             "did you mean '" + os::nearest(format, formats) + "'? The formats are " +
                                 os::join(formats, ", "));
        }
        throw InputError("", 0, format + " has no version '" + version_ + "'",
                         "write " + os::join(versions, " or "));
    }

    [[nodiscard]] std::string summary(ExportTarget target, const formats::Exported& exported,
                                      const report::Style& style) const {
        std::string text = fmt::format("Wrote {}: {} ({}), {} files\n", style.paint(output_, Tone::strong),
                                       format_of(target), version_of(target), exported.file_count);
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

    static std::string verification(const std::vector<RoundTrip>& trips, const report::Style& style) {
        if (trips.empty())
            return "\nThe export can be read back. The package declares no solution to compare scores "
                   "with.\n";
        report::Table table("lrrl");
        table.add_heading({"solution", "original", "export", ""});
        for (const RoundTrip& trip : trips) {
            table.add({{trip.solution},
                       {score_text(trip.score)},
                       {score_text(trip.exported_score)},
                       trip.is_same ? report::Cell{"same", Tone::good}
                                    : report::Cell{os::excerpt(trip.message, 300), Tone::bad}});
        }
        return fmt::format("\n{}\n{} of {} solutions score the same.\n", table.render(style),
                           std::ranges::count_if(trips, &RoundTrip::is_same), trips.size());
    }

    [[nodiscard]] Json to_json(ExportTarget target, const formats::Exported& exported,
                               const std::vector<RoundTrip>& trips) const {
        const Json notes = Json::array(exported.notes, [](const ExportNote& note) {
            return Json::object({{"kind", to_string(note.kind)}, {"message", note.message}});
        });
        const Json verified = Json::array(trips, [](const RoundTrip& trip) {
            return Json::object({{"solution", trip.solution},
                                 {"score", score_json(trip.score)},
                                 {"exported_score", score_json(trip.exported_score)},
                                 {"same", trip.is_same},
                                 {"message", trip.message}});
        });
        return Json::object({{"schema", 1},
                             {"format", format_of(target)},
                             {"version", version_of(target)},
                             {"output", output_},
                             {"files", exported.file_count},
                             {"notes", notes},
                             {"verified", verify_ ? verified : Json()}});
    }

    std::string format_;
    std::string output_;
    std::string version_;
    bool verify_ = false;
};

}  // namespace

std::unique_ptr<Command> export_command() {
    return std::make_unique<ExportCommand>();
}

}  // namespace grader::cli
