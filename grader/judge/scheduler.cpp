#include "judge/scheduler.h"

#include <algorithm>
#include <condition_variable>
#include <list>
#include <map>
#include <utility>

#include "judge/exec/parallel.h"
#include "judge/scoring/score.h"
#include "judge/scoring/test_plan.h"
#include "os/error.h"
#include "os/text.h"
#include "problem/completeness.h"

namespace grader::judge {
namespace {

/// How many submissions may be finished and waiting behind a slow one, for each thread.
constexpr std::size_t lead_per_thread = 32;

/// Runs `work`, and returns why it failed if the host or the package is to blame.
template <typename Work>
std::optional<std::string> judge_error_of(const Work& work) {
    try {
        work();
        return std::nullopt;
    } catch (const std::runtime_error& error) {
        return os::printable(error.what());
    }
}

struct Grading {
    Grading(std::size_t its_position, const problem::Problem& problem, bool all_tests)
        : position(its_position), result(blank_result(problem)), plan(problem, all_tests) {}

    std::size_t position;
    SubmissionResult result;
    TestPlan plan;
    std::optional<Program> program;
    std::map<problem::TestIndex, std::stop_source> running;
    bool is_finished = false;
};

class Scheduler {
public:
    Scheduler(Judge& judge, const std::vector<problem::Source>& submissions, const GradeOptions& options,
              const OnResult& on_result)
        : judge_(judge), submissions_(submissions), options_(options), on_result_(on_result) {}

    void run(const std::stop_token& stop) {
        const std::stop_callback on_stop(stop, [this] { abandon(); });
        const int threads = options_.threads > 0 ? options_.threads : judge_.engine().executor().jobs();
        for_each_in_parallel(static_cast<std::size_t>(threads), threads, [this](std::size_t) {
            try {
                work();
            } catch (const Cancelled&) {
                abandon();
            } catch (...) {
                abandon();
                throw;
            }
        });
        if (delivered_ < submissions_.size()) throw Cancelled();
    }

private:
    using Lock = std::unique_lock<std::mutex>;

    /// A submission to itself for each thread wastes nothing. Running a submission's tests side by side
    /// may, as an earlier one can settle the subtask, so that comes last.
    void work() {
        Lock lock(mutex_);
        const auto lead = lead_per_thread * static_cast<std::size_t>(judge_.engine().executor().jobs());
        while (delivered_ < submissions_.size() && !abandoned_.stop_requested()) {
            if (Grading* unattended = with_test_to_start(true)) {
                run_test(*unattended, lock);
            } else if (started_ < submissions_.size() && active_.size() < lead) {
                build(active_.emplace_back(started_++, judge_.problem(), options_.all_tests), lock);
            } else if (!std::exchange(is_prepared_, true)) {
                // A failure is remembered, and reported with the first test that needs the program.
                unlocked(lock, [&] { judge_error_of([&] { judge_.prepare(abandoned_.get_token()); }); });
            } else if (Grading* shared = may_run_ahead() ? with_test_to_start(false) : nullptr) {
                run_test(*shared, lock);
            } else {
                changed_.wait(lock, abandoned_.get_token(),
                              [this, seen = changes_] { return changes_ != seen; });
            }
        }
    }

    template <typename Work>
    static void unlocked(Lock& lock, const Work& action) {
        lock.unlock();
        action();
        lock.lock();
    }

    void abandon() { abandoned_.request_stop(); }

    /// While every result comes from the cache, running ahead would start tests that were never needed.
    [[nodiscard]] bool may_run_ahead() const {
        return !options_.run.reuse || judge_.engine().executor().programs_started() != programs_before_;
    }

    Grading* with_test_to_start(bool only_unattended) {
        const auto found = std::ranges::find_if(active_, [&](Grading& grading) {
            return grading.program && (!only_unattended || grading.running.empty()) &&
                   grading.plan.has_more();
        });
        return found == active_.end() ? nullptr : &*found;
    }

    void build(Grading& grading, Lock& lock) {
        const problem::Source& source = submissions_[grading.position];
        SubmissionResult& result = grading.result;
        result.submission = source.name;
        result.isolation = to_string(judge_.engine().executor().protections().isolation);
        result.mechanism = judge_.engine().executor().protections().mechanism;
        report(grading, nullptr);
        Build built;
        std::optional<std::string> error;
        unlocked(lock, [&] {
            error = judge_error_of([&] {
                built.language = judge_.engine().languages().of(source).id;
                built = judge_.build(source, abandoned_.get_token());
            });
        });
        result.language = built.language;
        result.compiler_output = built.compiler_output;
        result.message = error.value_or("");
        grading.program = std::move(built.program);
        if (!grading.program) fail_whole(result, error ? Verdict::JE : Verdict::CE);
        move_on(grading, lock);
    }

    void run_test(Grading& grading, Lock& lock) {
        const problem::TestIndex index = grading.plan.take().value();
        std::stop_source stop = grading.running[index];
        TestResult result;
        unlocked(lock, [&] { result = attempt(*grading.program, index, stop); });
        grading.running.erase(index);
        if (abandoned_.stop_requested()) return;
        result.name = judge_.problem().tests[index].name;
        grading.plan.record(index, result);
        for (auto& [other, its_stop] : grading.running) {
            if (!grading.plan.is_needed(other)) its_stop.request_stop();
        }
        grading.result.tests[index] = std::move(result);
        if (grading.plan.is_needed(index)) report(grading, &grading.result.tests[index]);
        move_on(grading, lock);
    }

    TestResult attempt(const Program& program, problem::TestIndex index, std::stop_source& stop) {
        const std::stop_callback on_abandon(abandoned_.get_token(), [&] { stop.request_stop(); });
        try {
            TestResult result;
            const std::optional<std::string> error = judge_error_of([&] {
                result =
                    judge_.attempt(program, judge_.test_case(index), options_.run, stop.get_token()).result;
            });
            return error ? TestResult{.verdict = Verdict::JE, .message = *error} : result;
        } catch (const Cancelled&) {
            return {};
        }
    }

    void report(Grading& grading, const TestResult* test) const {
        if (!options_.on_progress) return;
        const std::size_t done = grading.plan.position() - grading.running.size();
        options_.on_progress({grading.position, done, grading.result.tests.size(), test});
    }

    void move_on(Grading& grading, Lock& lock) {
        if (grading.program && grading.running.empty() && !grading.plan.has_more()) {
            grading.plan.forget_unneeded(grading.result.tests);
            // With no test left to start or running, no other thread touches this result.
            unlocked(lock, [&] {
                score(judge_.problem(), grading.result, [&](const auto& group, const auto& members) {
                    return judge_.ask_grader(group, members, abandoned_.get_token());
                });
            });
            grading.program.reset();
        }
        grading.is_finished = !grading.program;
        for (; !active_.empty() && active_.front().is_finished; active_.pop_front()) {
            on_result_(delivered_++, std::move(active_.front().result));
        }
        ++changes_;
        changed_.notify_all();
    }

    Judge& judge_;
    const std::vector<problem::Source>& submissions_;
    const GradeOptions& options_;
    const OnResult& on_result_;

    std::uint64_t programs_before_ = judge_.engine().executor().programs_started();
    std::stop_source abandoned_;
    std::mutex mutex_;
    std::condition_variable_any changed_;
    std::uint64_t changes_ = 0;
    std::list<Grading> active_;
    std::size_t started_ = 0;
    std::size_t delivered_ = 0;
    bool is_prepared_ = false;
};

}  // namespace

void grade(Judge& judge, const std::vector<problem::Source>& submissions, const GradeOptions& options,
           const OnResult& on_result, const std::stop_token& stop) {
    std::vector<Diagnostic> missing = problem::missing_data(judge.problem());
    if (!missing.empty()) throw InputError(std::move(missing));
    for (const problem::Source& source : submissions)
        static_cast<void>(judge.engine().languages().of(source));
    Scheduler(judge, submissions, options, on_result).run(stop);
}

void grade(const std::vector<Entry>& entries, const GradeOptions& options, const OnResult& on_result,
           const std::stop_token& stop) {
    for (std::size_t position = 0; position < entries.size(); ++position)
        on_result(position, grade(*entries[position].judge, entries[position].submission.program.value(),
                                  options, stop));
}

SubmissionResult grade(Judge& judge, const problem::Source& submission, const GradeOptions& options,
                       const std::stop_token& stop) {
    SubmissionResult only;
    grade(
        judge, {submission}, options, [&](std::size_t, SubmissionResult result) { only = std::move(result); },
        stop);
    return only;
}

}  // namespace grader::judge
