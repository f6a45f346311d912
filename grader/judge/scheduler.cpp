#include "judge/scheduler.h"

#include <algorithm>
#include <condition_variable>
#include <list>
#include <map>
#include <set>
#include <utility>

#include "judge/exec/parallel.h"
#include "judge/grading.h"
#include "os/error.h"

namespace grader::judge {
namespace {

/// How many submissions may be finished and waiting behind a slow one, for each thread.
constexpr std::size_t lead_per_thread = 32;

struct Active {
    enum class Stage { preparing, testing, scoring, finished };

    Active(std::size_t its_position, const Entry& entry, const GradeOptions& options, KeptResults& kept)
        : position(its_position), grading(entry, options, kept) {}

    std::size_t position;
    Grading grading;
    Stage stage = Stage::preparing;
    std::map<problem::TestIndex, std::stop_source> running;
};

class Scheduler {
public:
    Scheduler(const std::vector<Entry>& entries, const GradeOptions& options, const OnResult& on_result)
        : entries_(entries), options_(options), on_result_(on_result) {}

    void run(const std::stop_token& stop) {
        const std::stop_callback on_stop(stop, [this] { abandon(); });
        const int threads = options_.threads > 0 ? options_.threads : executor_.jobs();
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
        if (delivered_ < entries_.size()) throw Cancelled();
    }

private:
    using Lock = std::unique_lock<std::mutex>;

    /// A submission to itself for each thread wastes nothing. Running a submission's tests side by side
    /// may, as an earlier one can settle the subtask, so that comes last.
    void work() {
        Lock lock(mutex_);
        const auto lead = lead_per_thread * static_cast<std::size_t>(executor_.jobs());
        while (delivered_ < entries_.size() && !abandoned_.stop_requested()) {
            if (Active* unattended = with_test_to_start(true)) {
                run_test(*unattended, lock);
            } else if (started_ < entries_.size() && active_.size() < lead) {
                const std::size_t position = started_++;
                prepare(active_.emplace_back(position, entries_[position], options_, kept_), lock);
            } else if (Judge* judge = newly_prepared_judge()) {
                unlocked(lock, [&] { build_jury_programs(*judge); });
            } else if (Active* shared = may_run_ahead() ? with_test_to_start(false) : nullptr) {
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

    Judge* newly_prepared_judge() {
        for (const Active& active : active_) {
            Judge* judge = entries_[active.position].judge;
            if (active.stage != Active::Stage::finished && prepared_.insert(judge).second) return judge;
        }
        return nullptr;
    }

    void build_jury_programs(Judge& judge) const {
        try {
            judge.prepare(abandoned_.get_token());
        } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): the first test that needs it
                                               // reports it
        }
    }

    /// While every result comes from the cache, running ahead would start tests that were never needed.
    [[nodiscard]] bool may_run_ahead() const {
        return !options_.run.reuse || executor_.programs_started() != programs_before_;
    }

    Active* with_test_to_start(bool only_unattended) {
        const auto found = std::ranges::find_if(active_, [&](Active& active) {
            return active.stage == Active::Stage::testing && (!only_unattended || active.running.empty()) &&
                   active.grading.plan().has_more();
        });
        return found == active_.end() ? nullptr : &*found;
    }

    void prepare(Active& active, Lock& lock) {
        report(active, nullptr);
        bool has_tests_to_run = false;
        unlocked(lock, [&] { has_tests_to_run = active.grading.prepare(abandoned_.get_token()); });
        active.stage = has_tests_to_run ? Active::Stage::testing : Active::Stage::finished;
        move_on(active, lock);
    }

    void run_test(Active& active, Lock& lock) {
        TestPlan& plan = active.grading.plan();
        const problem::TestIndex index = plan.take().value();
        std::stop_source stop = active.running[index];
        std::optional<TestResult> result;
        unlocked(lock, [&] { result = attempt(active.grading, index, stop); });
        active.running.erase(index);
        if (abandoned_.stop_requested()) return;
        if (result) {
            plan.record(index, *result);
            for (auto& [other, its_stop] : active.running) {
                if (!plan.is_needed(other)) its_stop.request_stop();
            }
            const TestResult& kept = active.grading.result().tests[index] = std::move(*result);
            if (plan.is_needed(index)) report(active, &kept);
        }
        move_on(active, lock);
    }

    std::optional<TestResult> attempt(const Grading& grading, problem::TestIndex index,
                                      std::stop_source& stop) {
        const std::stop_callback on_abandon(abandoned_.get_token(), [&] { stop.request_stop(); });
        try {
            return grading.attempt(index, stop.get_token());
        } catch (const Cancelled&) {
            return std::nullopt;
        }
    }

    void report(Active& active, const TestResult* test) const {
        if (!options_.on_progress) return;
        const std::size_t done = active.grading.plan().position() - active.running.size();
        options_.on_progress({active.position, done, active.grading.result().tests.size(), test});
    }

    void move_on(Active& active, Lock& lock) {
        if (active.stage == Active::Stage::testing && active.running.empty() &&
            !active.grading.plan().has_more()) {
            active.stage = Active::Stage::scoring;
            unlocked(lock, [&] { active.grading.finish(abandoned_.get_token()); });
            active.stage = Active::Stage::finished;
        }
        for (; !active_.empty() && active_.front().stage == Active::Stage::finished; active_.pop_front())
            on_result_(delivered_++, std::move(active_.front().grading.result()));
        ++changes_;
        changed_.notify_all();
    }

    const std::vector<Entry>& entries_;
    const GradeOptions& options_;
    const OnResult& on_result_;
    Executor& executor_ = entries_.front().judge->engine().executor();
    KeptResults kept_{entries_.front().judge->engine().cache(), options_};

    std::uint64_t programs_before_ = executor_.programs_started();
    std::stop_source abandoned_;
    std::mutex mutex_;
    std::condition_variable_any changed_;
    std::uint64_t changes_ = 0;
    std::list<Active> active_;
    std::size_t started_ = 0;
    std::size_t delivered_ = 0;
    std::set<const Judge*> prepared_;
};

}  // namespace

void grade(const std::vector<Entry>& entries, const GradeOptions& options, const OnResult& on_result,
           const std::stop_token& stop) {
    std::set<const Judge*> checked;
    for (const auto& [judge, submission] : entries) {
        if (checked.insert(judge).second) require_gradable(judge->problem(), options);
        require_gradable(submission, judge->problem(), judge->engine().languages());
    }
    if (!entries.empty()) Scheduler(entries, options, on_result).run(stop);
}

void grade(Judge& judge, const std::vector<problem::Source>& submissions, const GradeOptions& options,
           const OnResult& on_result, const std::stop_token& stop) {
    std::vector<Entry> entries;
    for (const problem::Source& source : submissions)
        entries.push_back({&judge, problem::Submission::of(source)});
    grade(entries, options, on_result, stop);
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
