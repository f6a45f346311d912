#include "judge/tasks/conversation.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace grader::judge::tasks {
namespace {

constexpr Bytes longest_transcript = mib(1);

/// The first process that failed: among those whose end the jury read, and then among the others.
std::optional<Attempt> first_failure(const GroupResult& talk, const TestRun& run) {
    std::vector<std::size_t> order(talk.contestants.size());
    std::iota(order.begin(), order.end(), 0);
    order.insert(order.begin(), talk.ends_seen.begin(), talk.ends_seen.end());
    for (const std::size_t process : order) {
        if (talk.contestants[process].measured.stop == sandbox::Stop::request) continue;
        Attempt ended = run.assess(talk.contestants[process]);
        if (!ended.result.failed()) continue;
        if (talk.contestants.size() > 1) ended.result.message.insert(0, fmt::format("process {} ", process));
        return ended;
    }
    return std::nullopt;
}

Evidence evidence_of(const GroupResult& talk, const Blob& result_file) {
    Evidence evidence{.output = result_file, .is_transcript_cut = talk.transcript.left_out > Bytes()};
    for (const JobResult& process : talk.contestants) evidence.errors += process.errors;
    for (const auto* part : {&talk.transcript.beginning, &talk.transcript.end})
        evidence.transcript.insert(evidence.transcript.end(), part->begin(), part->end());
    return evidence;
}

}  // namespace

GroupResult converse(JobGroup group, const TestRun& run) {
    for (const Party& contestant : group.contestants) {
        group.jury.job.limits.cpu += contestant.job.limits.cpu;
        group.jury.job.limits.wall += 2 * contestant.job.limits.wall;
    }
    if (run.options.keeps_evidence) group.transcript_limit = longest_transcript;
    return run.judge.engine().executor().run(group, run.stop);
}

Attempt conclude(const GroupResult& talk, const Ruling& ruling, const Blob& result_file, const TestRun& run) {
    // What the jury concluded from the submission's own words stands, whatever happened next. Once it has
    // seen their end, or accepted them, a submission that did not end well is judged by that.
    const bool is_final = ruling.score <= 0 && talk.ends_seen.empty();
    const std::optional<Attempt> failure = is_final ? std::nullopt : first_failure(talk, run);
    Attempt attempt = failure.value_or(Attempt());
    TestResult& result = attempt.result;
    result.cpu = {};
    for (const JobResult& process : talk.contestants) {
        result.cpu += process.measured.cpu;
        result.wall = std::max(result.wall, process.measured.wall);
        result.memory = std::max(result.memory, process.measured.memory);
    }
    attempt.had_company = talk.jury.had_company;
    if (run.options.keeps_evidence) attempt.evidence = evidence_of(talk, result_file);
    if (failure) return attempt;
    // A stopped process's time depends on when it was stopped.
    const bool was_any_stopped = std::ranges::any_of(talk.contestants, [](const JobResult& process) {
        return process.measured.stop == sandbox::Stop::request;
    });
    if (!is_final && !was_any_stopped && result.cpu > run.limits().cpu) {
        result.verdict = Verdict::TLE;
        result.message = fmt::format("its {} processes together exceeded the time limit of {}",
                                     talk.contestants.size(), to_string(run.limits().cpu));
        return attempt;
    }
    for (const std::size_t process : talk.ends_seen) {
        if (!attempt.hidden_failure) attempt.hidden_failure = run.hidden_failure(talk.contestants[process]);
    }
    apply(ruling, attempt);
    if (result.verdict == Verdict::AC || result.verdict == Verdict::PARTIAL) attempt.output = result_file;
    return attempt;
}

}  // namespace grader::judge::tasks
