#include "judge/exec/executor.h"

#include <algorithm>

#include "os/error.h"
#include "os/file.h"
#include "os/hash.h"
#include "os/serialize.h"

namespace grader::judge {
namespace {

/// Runs that share a machine slow one another. One whose time falls in this band around its limit, in
/// percent, is a close call.
constexpr int close_call_from = 90;
constexpr int close_call_until = 150;

struct Record {
    sandbox::Outcome outcome;
    bool repeated_alone = false;

    static auto fields(auto& self) { return std::tie(self.outcome, self.repeated_alone); }
};

bool is_close_call(const sandbox::Measurements& measured, Duration limit) {
    return measured.cpu >= limit * close_call_from / 100 && measured.cpu < limit * close_call_until / 100;
}

bool may_store(const Job& job, const JobResult& result) {
    switch (job.reuse) {
        case Reuse::never: return false;
        case Reuse::if_successful: return result.exited() && result.measured.exit_code == job.success_code;
        case Reuse::if_exited: return result.exited();
        case Reuse::always: break;
    }
    // A run that did real work before the wall limit may have been starved by a busy host.
    const sandbox::Measurements& measured = result.measured;
    return measured.stop != sandbox::Stop::wall || measured.cpu * 50 < measured.wall;
}

void take_outcome(JobResult& result, sandbox::Outcome outcome) {
    result.measured = outcome.measured;
    result.errors = std::move(outcome.errors);
}

}  // namespace

/// Makes a second thread with the same job wait for the first one's result.
class Executor::KeyLock {
public:
    KeyLock(Executor& executor, std::string key) : executor_(executor), key_(std::move(key)) {
        std::unique_lock lock(executor_.keys_mutex_);
        executor_.key_released_.wait(lock, [&] { return executor_.keys_in_work_.insert(key_).second; });
    }
    KeyLock(const KeyLock&) = delete;
    KeyLock& operator=(const KeyLock&) = delete;
    ~KeyLock() {
        const std::scoped_lock lock(executor_.keys_mutex_);
        executor_.keys_in_work_.erase(key_);
        executor_.key_released_.notify_all();
    }

private:
    Executor& executor_;
    std::string key_;
};

// An interactive run needs two supervisors, and a checker is quicker with one of its own.
Executor::Executor(Cache& cache, const sandbox::Options& options, int jobs)
    : cache_(cache),
      slots_(jobs),
      sandbox_(options, cache.work_folder(), 2 * static_cast<std::size_t>(jobs)) {}

std::string Executor::key_for(const Job& job) const {
    // What ran without protection must not be trusted by a run that has it.
    return os::hash_parts({content_key(job), to_string(protections().isolation)});
}

std::optional<JobResult> Executor::find(const Job& job) const {
    return load(key_for(job));
}

std::optional<JobResult> Executor::load(const std::string& key) const {
    const Cache::Lease entry = cache_.find(key);
    if (!entry) return std::nullopt;
    auto record = os::decode<Record>(os::read_file(*entry / "record"));
    JobResult result{.repeated_alone = record.repeated_alone, .folder = entry};
    take_outcome(result, std::move(record.outcome));
    return result;
}

void Executor::store(const std::string& key, JobResult& result) {
    os::write_file(*result.folder / "record",
                   os::encode(Record{{result.measured, result.errors}, result.repeated_alone}));
    const Cache::Lease draft = result.folder;
    result.folder = cache_.publish(key, draft);
    // Another grader's entry won, and its record goes with its files.
    if (result.folder != draft && fs::exists(*draft)) result = load(key).value_or(result);
}

sandbox::Request Executor::prepare(const Job& job, JobResult& result, bool needs_folder) {
    result.folder = cache_.temporary();
    sandbox::Request request{.command = job.command,
                             .environment = job.environment,
                             .visible = job.visible,
                             .folders = job.folders,
                             .input = job.input ? job.input->path() : fs::path(),
                             .inherits_input = job.inherits_input,
                             .output = *result.folder,
                             .collect = job.collect,
                             .limits = job.limits};
    for (const InputFile& file : job.files) request.files.push_back({file.name, file.content.path()});
    if (needs_folder || !job.collect.empty()) {
        fs::create_directory(*result.folder);
        request.output /= "output";
    }
    if (!job.collect.empty()) {
        request.collect_into = result.collected_folder();
        fs::create_directory(request.collect_into);
    }
    ++started_;
    return request;
}

void Executor::run_timed(const Job& job, JobResult& result, const std::function<void(Duration)>& attempt) {
    const auto attempt_twice = [&](Duration cpu_limit) {
        try {
            attempt(cpu_limit);
        } catch (const JudgeError&) {
            // A supervisor that fails is discarded, so this is a fresh start; a lasting fault fails again.
            attempt(cpu_limit);
        }
    };
    const bool is_timed_in_company = job.time_limit && slots_.count() > 1;
    if (!job.is_alone) {
        const Slots::Ticket ticket(slots_, Slots::Company::shared);
        // It may run on to the end of the band, or a close call would look like any other timeout.
        attempt_twice(is_timed_in_company ? std::max(job.limits.cpu, *job.time_limit * close_call_until / 100)
                                          : job.limits.cpu);
        if (!is_timed_in_company || !ticket.had_company() || !is_close_call(result.measured, *job.time_limit))
            return;
    }
    const Slots::Ticket ticket(slots_, Slots::Company::alone);
    attempt_twice(job.limits.cpu);
    result.repeated_alone = !job.is_alone;
}

JobResult Executor::run(const Job& job, const std::stop_token& stop) {
    const bool is_reusable = job.reuse != Reuse::never;
    const std::string key = is_reusable ? key_for(job) : "";
    std::optional<KeyLock> lock;
    if (is_reusable) {
        lock.emplace(*this, key);
        if (std::optional<JobResult> cached = load(key)) return std::move(*cached);
    }
    JobResult result;
    run_timed(job, result, [&](Duration cpu_limit) {
        sandbox::Request request = prepare(job, result, is_reusable);
        request.limits.cpu = cpu_limit;
        take_outcome(result, sandbox_.run(request, stop));
    });
    if (may_store(job, result)) store(key, result);
    return result;
}

ConversationResult Executor::converse(const Job& contestant, const Job& interactor,
                                      const std::vector<int>& accepting_codes, const std::stop_token& stop) {
    std::string contestant_key;
    std::string interactor_key;
    std::optional<KeyLock> lock;
    if (contestant.reuse == Reuse::always) {
        contestant_key = os::hash_parts({key_for(contestant), key_for(interactor)});
        interactor_key = os::hash_bytes(contestant_key);
        lock.emplace(*this, contestant_key);
        std::optional<JobResult> first = load(contestant_key);
        std::optional<JobResult> second = load(interactor_key);
        if (first && second) return {std::move(*first), std::move(*second)};
        // Half of an old conversation must not be paired with half of a new one.
        if (first || second) lock.reset();
    }
    ConversationResult result;
    run_timed(contestant, result.contestant, [&](Duration cpu_limit) {
        sandbox::Request request = prepare(contestant, result.contestant, lock.has_value());
        request.limits.cpu = cpu_limit;
        sandbox::ConversationOutcome outcome = sandbox_.converse(
            request, prepare(interactor, result.interactor, lock.has_value()), accepting_codes, stop);
        take_outcome(result.contestant, std::move(outcome.contestant));
        take_outcome(result.interactor, std::move(outcome.interactor));
    });
    if (lock && may_store(contestant, result.contestant)) {
        store(contestant_key, result.contestant);
        store(interactor_key, result.interactor);
    }
    return result;
}

}  // namespace grader::judge
