#include <fmt/core.h>

#include "cli/client_usage.h"
#include "cli/limit_settings.h"
#include "cli/report_files.h"
#include "cli/submissions.h"
#include "judge/scheduler.h"
#include "report/result_json.h"
#include "report/result_text.h"

namespace grader::cli {
namespace {

class GradeCommand final : public Command {
public:
    Usage usage() override {
        Usage usage{
            "grade",
            "Compile, run and score submissions",
            {
                {"SUBMISSION", &paths_, "", "Source files, executables, or folders of them", true},
                {"--all-tests", &all_tests_, "", "Run every test, even in a subtask whose score is settled"},
                {"-l,--language", &language_, "ID", "The language, instead of telling it by the extension"},
                {"--html", &files_.html, "FILE", "Also write a page; for many submissions, a scoreboard"},
                {"--csv", &files_.csv, "FILE", "Also write the scoreboard as CSV"},
                {"-v,--verbose", &verbose_, "", "Show a line for each test"},
            },
            "  grader grade solutions/reference.cpp\n"
            "  grader grade --json --package sums.zip submissions/ > results.jsonl\n"};
        limits_.add_to(usage.options);
        return with_queue_options(std::move(usage), queue_);
    }

    Exit run(Context& context) override {
        files_.require_writable();
        const problem::Problem& problem =
            context.problem(limits_.resolve(), queue_.is_given() ? Completion::on_workers : Completion::here);
        const judge::Languages languages(context.engine_options().language_files);
        submissions_ = find_submissions(paths_, language_, languages, context.console());

        const judge::GradeOptions options{
            .all_tests = all_tests_,
            .on_progress = [&](const judge::Progress& progress) { show(progress, context.console()); }};
        Exit exit = Exit::done;
        const judge::OnResult on_result = [&](std::size_t position, const judge::SubmissionResult& result) {
            if (result.has_judge_error()) exit = Exit::judge_error;
            print(position, result, context);
            files_.add(result);
        };
        if (queue_.is_given()) {
            queue::grade(queue_.client_options(context, verbose_), problem, languages, submissions_, options,
                         on_result, context.stop());
        } else {
            judge::Judge judge(context.engine(), problem);
            judge::grade(judge, submissions_, options, on_result, context.stop());
        }
        files_.write(problem.title());
        return exit;
    }

private:
    void show(const judge::Progress& progress, Console& console) const {
        std::string line = submissions_[progress.submission].name;
        if (submissions_.size() > 1)
            line += fmt::format(" ({} of {})", progress.submission + 1, submissions_.size());
        line += progress.test == nullptr
                    ? ": compiling"
                    : ": " + to_string(progress.test->verdict) + " " + progress.test->name;
        console.progress(line, progress.tests_done, progress.tests_total);
    }

    void print(std::size_t position, const judge::SubmissionResult& result, Context& context) const {
        Console& console = context.console();
        if (context.settings().json) {
            console.print(report::to_json(result).dump() + "\n");
            if (result.verdict == Verdict::JE)
                console.note("grader: judge error: " + result.submission + ": " + result.message);
        } else {
            console.print((position == 0 ? "" : "\n") +
                          report::result_text(result, console.style(), verbose_));
        }
    }

    std::vector<std::string> paths_;
    bool all_tests_ = false;
    std::string language_;
    LimitSettings limits_;
    bool verbose_ = false;
    QueueSettings queue_;
    ReportFiles files_;
    std::vector<problem::Source> submissions_;
};

}  // namespace

std::unique_ptr<Command> grade_command() {
    return std::make_unique<GradeCommand>();
}

}  // namespace grader::cli
