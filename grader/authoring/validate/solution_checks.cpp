// Checks that grade the jury's solutions.

#include <fmt/core.h>

#include <algorithm>

#include "authoring/validate/checks.h"
#include "authoring/wording.h"
#include "judge/scheduler.h"
#include "judge/scoring/expectation.h"
#include "problem/completeness.h"

namespace grader::authoring {
namespace {

using judge::SubmissionResult;
using problem::TestIndex;

/// The limit should be this many times the slowest correct run, and a timeout this many times the limit.
constexpr double room_to_pass = 2;
constexpr double room_to_fail = 1.5;

Duration scaled(Duration duration, double factor) {
    return from_seconds(in_seconds(duration) * factor);
}

/// Fills in the validation's solutions, once. Otherwise it skips the check and returns false.
bool grade_solutions(Inquiry& inquiry) {
    const problem::Problem& problem = inquiry.problem;
    std::vector<GradedSolution>& graded = inquiry.validation.solutions;
    if (problem.solutions.empty()) inquiry.skip("the package declares no solutions");
    if (!problem::missing_data(problem).empty())
        inquiry.skip("scores mean nothing while tests or answers are missing");
    if (inquiry.result.skipped) return false;
    if (!graded.empty()) return true;

    Workshop& workshop = inquiry.workshop;
    workshop.build_judging_programs();
    std::vector<problem::Source> sources;
    for (const problem::Solution& solution : problem.solutions) sources.push_back(solution.source);
    const judge::GradeOptions options{.run = jury_run, .on_progress = [&](const judge::Progress& progress) {
                                          workshop.progress(sources[progress.submission].name, graded.size(),
                                                            sources.size());
                                      }};
    const auto take = [&](std::size_t position, SubmissionResult result) {
        const problem::Solution& solution = problem.solutions[position];
        std::vector<std::string> unmet = judge::unmet_expectations(solution, result);
        graded.push_back({std::move(result), solution.score, std::move(unmet)});
    };
    judge::grade(workshop.judge(), sources, options, take, workshop.stop());
    return true;
}

/// Nothing ran, as when its compiler is missing: no fault of the package.
bool is_hosts_fault(const SubmissionResult& result) {
    return result.verdict == Verdict::JE &&
           std::ranges::count(result.tests, Verdict::JE, &judge::TestResult::verdict) == 0;
}

Duration rank(const TimedRun& run) {
    return run.was_stopped ? Duration::max() : run.cpu;
}

class Stopwatch {
public:
    Stopwatch(Inquiry& inquiry, const problem::Solution& solution, const SubmissionResult& result)
        : inquiry_(inquiry), solution_(solution), result_(result), limit_(inquiry.problem.limits.time) {}

    [[nodiscard]] std::optional<TimedRun> slowest(const std::vector<TestIndex>& tests) const {
        std::optional<TimedRun> slowest;
        for (const TestIndex index : tests) keep_slower(slowest, index, result_.tests[index]);
        return slowest;
    }

    /// By CPU time alone: a correct solution that sat idle says nothing about the limit.
    [[nodiscard]] std::optional<TimedRun> busiest() const {
        const auto most = std::ranges::max_element(result_.tests, {}, &judge::TestResult::cpu);
        if (most == result_.tests.end() || most->verdict == Verdict::SKIPPED) return std::nullopt;
        return TimedRun{solution_.source.name, most->name, most->cpu,
                        most->cpu >= scaled(limit_, jury_run.overtime)};
    }

    /// One for each timeout that the declaration depends on: the run that makes it safest.
    std::vector<TimedRun> timeouts(const std::vector<TestIndex>& all_tests) {
        std::vector<std::optional<TimedRun>> runs;
        const auto is_meant = [](Verdict got, const std::vector<Verdict>& declared) {
            return got == Verdict::TLE || (got == Verdict::AC && declared == std::vector{Verdict::TLE});
        };
        if (!solution_.score && solution_.expect.empty()) {
            if (is_meant(result_.verdict, solution_.verdicts)) runs.push_back(safest_timeout(all_tests));
        } else {
            for (const judge::SubtaskResult& subtask : result_.subtasks) {
                const auto declared = solution_.expect.find(subtask.name);
                if (is_meant(subtask.verdict,
                             declared == solution_.expect.end() ? std::vector<Verdict>() : declared->second))
                    runs.push_back(safest_timeout(subtask.tests));
            }
        }
        std::vector<TimedRun> found;
        for (const std::optional<TimedRun>& run : runs) {
            if (run) found.push_back(*run);
        }
        return found;
    }

private:
    void keep_slower(std::optional<TimedRun>& slowest, TestIndex index, const judge::TestResult& test) const {
        if (test.verdict == Verdict::SKIPPED) return;
        // A run that timed out with CPU time to spare was idle, and no limit would have saved it.
        const bool was_stopped = test.verdict == Verdict::TLE &&
                                 (test.cpu <= limit_ || test.cpu >= scaled(limit_, jury_run.overtime));
        const TimedRun run{solution_.source.name, inquiry_.problem.tests[index].name, test.cpu, was_stopped};
        if (!slowest || rank(run) > rank(*slowest)) slowest = run;
    }

    /// Grading stopped at the first timeout. If that was a narrow one, the tests that it passed over run
    /// too, largest first, until one leaves no doubt.
    std::optional<TimedRun> safest_timeout(const std::vector<TestIndex>& tests) {
        std::optional<TimedRun> safest = slowest(tests);
        std::vector<TestIndex> rest = tests;
        std::erase_if(rest,
                      [&](TestIndex index) { return result_.tests[index].verdict != Verdict::SKIPPED; });
        std::ranges::stable_sort(rest, std::greater(), [&](TestIndex index) {
            return fs::file_size(inquiry_.problem.tests[index].input);
        });
        Workshop& workshop = inquiry_.workshop;
        for (const TestIndex index : rest) {
            if (safest && rank(*safest) >= scaled(limit_, room_to_fail)) break;
            const judge::Program& program = workshop.solution(solution_.source);
            keep_slower(safest, index,
                        workshop.judge()
                            .attempt(program, inquiry_.test_case(index), jury_run, workshop.stop())
                            .result);
        }
        return safest;
    }

    Inquiry& inquiry_;
    const problem::Solution& solution_;
    const SubmissionResult& result_;
    Duration limit_;
};

std::string describe(const TimedRun& run, Duration limit) {
    return fmt::format("{}{} on {}, {:.0f}% of the limit of {}", run.was_stopped ? "more than " : "",
                       to_string(run.cpu), run.test, 100 * in_seconds(run.cpu) / in_seconds(limit),
                       to_string(limit));
}

void time_correct(Inquiry& inquiry, const std::optional<TimedRun>& run, Timing& timing) {
    if (!run) return;
    if (!timing.slowest_correct || rank(*run) > rank(*timing.slowest_correct)) timing.slowest_correct = run;
    const Duration limit = inquiry.problem.limits.time;
    if (scaled(run->cpu, room_to_pass) <= limit) return;
    inquiry.add(Severity::warning, {run->solution, 0, "this correct solution takes " + describe(*run, limit),
                                    "raise the limit to at least " +
                                        to_string(scaled(run->cpu, room_to_pass)) + ", or speed it up"});
}

void time_timeouts(Inquiry& inquiry, const std::vector<TimedRun>& runs, Timing& timing) {
    if (runs.empty()) return;
    const TimedRun& run = *std::ranges::min_element(runs, {}, rank);
    if (!timing.fastest_timeout || rank(run) < rank(*timing.fastest_timeout)) timing.fastest_timeout = run;
    const Duration limit = inquiry.problem.limits.time;
    if (rank(run) >= scaled(limit, room_to_fail)) return;
    inquiry.add(Severity::warning,
                {run.solution, 0, "where it is meant to time out, it takes only " + describe(run, limit),
                 "add a harder test, or lower the limit to " + to_string(scaled(run.cpu, 1 / room_to_fail))});
}

}  // namespace

void check_solutions(Inquiry& inquiry) {
    if (!grade_solutions(inquiry)) return;
    const std::vector<GradedSolution>& graded = inquiry.validation.solutions;
    std::size_t as_declared = 0;
    for (std::size_t index = 0; index < graded.size(); ++index) {
        const problem::Solution& solution = inquiry.problem.solutions[index];
        const problem::Source& source = solution.source;
        const auto add = [&](Severity severity, const std::string& cause, const std::string& fix) {
            inquiry.add(severity, {source.origin.file, source.origin.line, source.name + " " + cause, fix});
        };
        as_declared += graded[index].unmet.empty() ? 1U : 0U;
        for (const std::string& unmet : graded[index].unmet) {
            if (is_hosts_fault(graded[index].result)) {
                add(Severity::judge_error, unmet, "");
            } else {
                add(Severity::error, unmet, "correct the solution, the tests or the declaration");
            }
        }
        if (!solution.reference && !solution.score && solution.verdicts.empty() && solution.expect.empty())
            add(Severity::note, "has no declared result", "give it 'score', 'verdict' or 'expect'");
    }
    inquiry.result.summary =
        fmt::format("{} of {} as declared", as_declared, counted(graded.size(), "solution"));
}

void check_time_limit(Inquiry& inquiry) {
    if (!grade_solutions(inquiry)) return;
    const problem::Problem& problem = inquiry.problem;
    std::vector<TestIndex> all_tests;
    while (all_tests.size() < problem.tests.size()) all_tests.push_back(all_tests.size());
    Timing timing;
    for (std::size_t index = 0; index < problem.solutions.size(); ++index) {
        Stopwatch stopwatch(inquiry, problem.solutions[index], inquiry.validation.solutions[index].result);
        if (judge::is_declared_correct(problem.solutions[index], problem.max_score())) {
            time_correct(inquiry, stopwatch.busiest(), timing);
        } else {
            time_timeouts(inquiry, stopwatch.timeouts(all_tests), timing);
        }
    }
    if (!timing.slowest_correct && !timing.fastest_timeout)
        return inquiry.skip("no solution that ran is declared correct, or times out");
    using std::chrono::milliseconds;
    constexpr milliseconds step(100);
    if (timing.slowest_correct)
        timing.least_limit = ((scaled(timing.slowest_correct->cpu, room_to_pass) / step) + 1) * step;
    if (timing.fastest_timeout) {
        const Duration cpu = timing.fastest_timeout->was_stopped
                                 ? scaled(problem.limits.time, jury_run.overtime)
                                 : timing.fastest_timeout->cpu;
        timing.greatest_limit = (scaled(cpu, 1 / room_to_fail) / milliseconds(10)) * milliseconds(10);
    }
    inquiry.validation.timing = timing;
    inquiry.result.summary = timing.fastest_timeout
                                 ? "correct solutions and timeouts set against the limit"
                                 : "correct solutions set against the limit; none is meant to time out";
}

}  // namespace grader::authoring
