#include <algorithm>
#include <deque>

#include "cli/command.h"
#include "cli/limit_settings.h"
#include "os/error.h"
#include "report/export_report.h"

namespace grader::cli {
namespace {

using formats::Verification;

class ExportCommand final : public Command {
public:
    Usage usage() override {
        Usage usage{
            "export",
            "Write a problem or a contest for a contest system",
            {
                {"--to", &format_, "FORMAT", "kattis, domjudge, cms, dmoj, polygon or native", true},
                {"-o,--output", &output_, "PATH", "A folder, or a zip when PATH ends in .zip", true},
                {"--format-version", &version_, "VERSION",
                 "For kattis: legacy (the default) or 2025-09. For domjudge: 10 (the default), or 9, which "
                 "has no points"},
                {"--verify", &verify_, "", "Read the export back, and grade the package's solutions on both"},
            },
            "  grader export --to kattis --output ../sums --verify\n"
            "  grader export --package polygon.zip --to domjudge --output sums.zip\n"};
        limits_.add_to(usage.options);
        return usage;
    }

    Exit run(Context& context) override {
        if (output_.empty()) throw InputError("", 0, "--output is empty", "name a folder or a zip");
        const formats::ExportOptions options{.target = formats::find_target(format_, version_),
                                             .output = output_,
                                             .language_files = context.engine_options().language_files,
                                             .engine = [&]() -> judge::Engine& { return context.engine(); },
                                             .stop = context.stop()};
        const std::vector<Verification> verifications = context.contest().is_lone_problem
                                                            ? export_problem(context, options)
                                                            : export_contest(context, options);
        Exit exit = Exit::done;
        for (const Verification& verification : verifications) {
            for (const formats::RoundTrip& trip : verification.trips) {
                if (!trip.score) return Exit::judge_error;
                if (!trip.is_same) exit = Exit::fault_found;
            }
        }
        return exit;
    }

private:
    static Verification verify(Console& console, const problem::Problem& problem,
                               const formats::Exported& exported, const formats::ExportOptions& options) {
        return formats::verify_export(problem, exported, options, [&](std::size_t done, std::size_t total) {
            console.progress("verifying", done, total);
        });
    }

    std::vector<Verification> export_problem(Context& context, const formats::ExportOptions& options) {
        Console& console = context.console();
        const problem::Problem& problem = context.problem(limits_.resolve());
        console.progress("exporting");
        const formats::Exported exported = formats::export_package(problem, options);
        if (!context.settings().json) console.print(report::export_text(options, exported, console.style()));
        std::vector<Verification> verifications;
        if (verify_) verifications.push_back(verify(console, problem, exported, options));
        if (context.settings().json) {
            console.print(
                report::to_json(options, exported, verify_ ? verifications.data() : nullptr).dump() + "\n");
        } else if (verify_) {
            console.print(report::verification_text(verifications[0], console.style()));
        }
        return verifications;
    }

    std::vector<Verification> export_contest(Context& context, const formats::ExportOptions& options) {
        Console& console = context.console();
        const contest::Contest& contest = context.contest();
        std::deque<problem::Problem> problems;
        formats::ContestToExport wanted{contest.name};
        for (const contest::ContestProblem& listed : contest.problems)
            wanted.problems.push_back(
                {listed.label, listed.id,
                 &problems.emplace_back(context.open_problem(listed, limits_.resolve()))});

        std::vector<Verification> verifications;
        console.progress("exporting", 0, problems.size());
        formats::ExportedContest exported = formats::export_contest(
            wanted, options,
            [&](std::size_t index, const formats::Exported& one, const formats::ExportOptions& own) {
                if (verify_) verifications.push_back(verify(console, problems[index], one, own));
                console.progress("exporting", index + 1, problems.size());
            });
        const auto has_other_names = [](const contest::ContestProblem& listed) {
            return !listed.other_names.empty();
        };
        if (!contest.contestants.empty() || !contest.accounts.empty() || contest.keep ||
            std::ranges::any_of(contest.problems, has_other_names)) {
            exported.notes.push_back(
                {formats::ExportNote::Kind::omitted,
                 "all of the contest file but its name, its limits, and the problems' order and labels"});
        }
        console.print(context.settings().json
                          ? report::to_json(options, exported, verifications).dump() + "\n"
                          : report::export_text(options, exported, verifications, console.style()));
        return verifications;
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
