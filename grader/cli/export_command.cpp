#include <algorithm>

#include "cli/command.h"
#include "cli/limit_settings.h"
#include "formats/export.h"
#include "os/error.h"
#include "os/text.h"
#include "report/export_report.h"

namespace grader::cli {
namespace {

using formats::ExportTarget;
using formats::RoundTrip;

class ExportCommand final : public Command {
public:
    Usage usage() override {
        Usage usage{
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
        limits_.add_to(usage.options);
        return usage;
    }

    Exit run(Context& context) override {
        if (output_.empty()) throw InputError("", 0, "--output is empty", "name a folder or a zip");
        const formats::ExportOptions options{.target = target(),
                                             .output = output_,
                                             .language_files = context.engine_options().language_files,
                                             .engine = [&]() -> judge::Engine& { return context.engine(); },
                                             .stop = context.stop()};
        Console& console = context.console();
        const problem::Problem& problem = context.problem(limits_.resolve());
        console.progress("exporting");
        const formats::Exported exported = formats::export_package(problem, options);
        if (!context.settings().json) console.print(report::export_text(options, exported, console.style()));

        std::vector<RoundTrip> trips;
        if (verify_) {
            trips = formats::verify_export(
                problem, exported, options,
                [&](std::size_t done, std::size_t total) { console.progress("verifying", done, total); });
        }
        if (context.settings().json) {
            console.print(
                report::to_json(options, exported, verify_ ? std::optional(trips) : std::nullopt).dump() +
                "\n");
        } else if (verify_) {
            console.print(report::verification_text(trips, console.style()));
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

    std::string format_;
    std::string output_;
    std::string version_;
    bool verify_ = false;
    LimitSettings limits_;
};

}  // namespace

std::unique_ptr<Command> export_command() {
    return std::make_unique<ExportCommand>();
}

}  // namespace grader::cli
