#include "queue/client.h"

#include <fmt/core.h>

#include <map>

#include "judge/scoring/score.h"
#include "os/file.h"
#include "os/hash.h"
#include "os/text.h"
#include "problem/completeness.h"
#include "queue/files.h"
#include "queue/manifest.h"
#include "queue/messages.h"

namespace grader::queue {
namespace {

using Clock = std::chrono::steady_clock;
using Event = ProgressMessage::Event;

/// Escaping can make it six times as long, and it must still fit a message.
constexpr Bytes largest_inline_source = kib(64);
constexpr Bytes largest_result = gib(1);
constexpr std::size_t id_length = 32;
constexpr Duration stop_check_interval = std::chrono::milliseconds(100);

struct Job {
    const problem::Source* source = nullptr;
    const judge::Language* language = nullptr;
    std::string source_hash;  ///< Empty when the file is too large to be a submission.
    std::string id;
    bool may_be_finished = true;

    [[nodiscard]] std::string key() const { return subject_token(language->id) + "." + id; }
};

std::string id_from(const std::vector<std::string>& parts) {
    return os::hash_parts(parts).substr(0, id_length);
}

/// Refuses what judge::grade would, before anything is sent.
std::vector<Job> plan_jobs(const problem::Problem& problem, const judge::Languages& languages,
                           const std::vector<problem::Source>& submissions) {
    // Otherwise the workers are to make what is missing.
    if (problem.pending.inputs.empty() && problem.pending.answers.empty()) {
        std::vector<Diagnostic> missing = problem::missing_data(problem);
        if (!missing.empty()) throw InputError(std::move(missing));
    }
    for (const problem::JuryProgram* program : jury_programs_of(problem.task))
        static_cast<void>(languages.of(program->source));
    std::vector<Job> jobs;
    for (const problem::Source& source : submissions) {
        if (source.files.size() != 1)
            throw InputError(source.name, 0, "a queue takes single files only", "grade it without --queue");
        const bool fits = Bytes(fs::file_size(source.main_file())) <= judge::largest_executable;
        jobs.push_back({&source, &languages.of(source), fits ? os::hash_file(source.main_file()) : ""});
    }
    return jobs;
}

class Client {
public:
    Client(const ClientOptions& client, const problem::Problem& problem, const judge::Languages& languages,
           std::vector<Job> jobs, const judge::GradeOptions& options, const std::stop_token& stop)
        : client_(client),
          problem_(problem),
          languages_(languages),
          options_(options),
          stop_(stop),
          jobs_(std::move(jobs)),
          manifest_(describe_package(problem)),
          package_(os::hash_bytes(manifest_.text)),
          queue_(client.queue, "grader grade", stop),
          progress_(queue_.connection().subscribe(std::string(progress_prefix) + "*")) {}

    void run(const judge::OnResult& on_result) {
        ensure_package();
        std::size_t stored = 0;
        for (std::size_t position = 0; position < jobs_.size(); ++position) {
            if (jobs_[position].source_hash.empty()) continue;
            if (choose_id(position)) {
                ++stored;
            } else {
                prefer_language(jobs_[position]);
                submit(jobs_[position]);
            }
            read_progress({});
        }
        if (stored > 0) {
            queue_.note(fmt::format("{} of {} results are in the queue already (a new --batch grades again)",
                                    stored, jobs_.size()));
        }
        for (std::size_t position = 0; position < jobs_.size(); ++position) {
            Job& job = jobs_[position];
            judge::SubmissionResult result = job.source_hash.empty() ? too_large(job) : await(job);
            result.submission = job.source->name;
            on_result(position, std::move(result));
        }
    }

private:
    /// The manifest goes last, so a fresh one vouches for its files.
    void ensure_package() {
        if (!is_fresh(queue_, package_)) {
            send_package();
        } else if (client_.names_package) {
            queue_.note("package " + package_ + ": in the queue already");
        }
    }

    void send_package() {
        std::map<std::string, fs::path> lacking = manifest_.files;
        std::erase_if(lacking, [&](const auto& file) { return is_fresh(queue_, file.first); });
        Bytes size;
        for (const auto& [hash, path] : lacking) size += Bytes(fs::file_size(path));
        queue_.note(fmt::format("package {}: sending {} of {} files, {}", package_, lacking.size(),
                                manifest_.files.size(), to_string(size)));
        for (const auto& [hash, path] : lacking) {
            if (stop_.stop_requested()) throw Cancelled();
            upload_file(queue_, path, hash);
        }
        upload_bytes(queue_, manifest_.text);
    }

    /// An id follows from what is asked, so a second run finds the first one's jobs and results. It moves on
    /// to the next in a chain when the result is a judge error, or the same file is given twice.
    /// Returns whether there is a result already.
    bool choose_id(std::size_t position) {
        Job& job = jobs_[position];
        job.id = id_from({client_.batch, package_, job.source->name, job.source_hash, job.language->id,
                          job.source->language, options_.all_tests ? "all tests" : ""});
        for (;; job.id = id_from({job.id})) {
            if (positions_.contains(job.id)) continue;
            const std::optional<judge::SubmissionResult> stored = find_result(job);
            if (stored && stored->has_judge_error()) continue;
            positions_[job.id] = position;
            return stored.has_value();
        }
    }

    /// The judge takes a package's preferred language where it is installed, so if any worker has it, the
    /// job must not go to one that lacks it.
    void prefer_language(Job& job) {
        if (!job.source->language.empty()) return;
        for (const std::string& id : problem_.preferred_languages) {
            const judge::Language* preferred = languages_.find(id);
            if (preferred == nullptr || preferred->extensions != job.language->extensions) continue;
            if (!has_worker(*preferred)) continue;
            job.language = preferred;
            return;
        }
    }

    /// Changes nothing if the job is queued already.
    void submit(const Job& job) {
        const fs::path& path = job.source->main_file();
        JobMessage message{.package = package_,
                           .name = job.source->name,
                           .source = os::read_file(path, largest_inline_source),
                           .language_guessed = job.source->language.empty(),
                           .all_tests = options_.all_tests};
        if (!os::is_utf8(message.source) || os::hash_bytes(message.source) != job.source_hash) {
            message.source_file = job.source_hash;
            sources_[job.source_hash] = path;
            if (!is_fresh(queue_, job.source_hash)) upload_file(queue_, path, job.source_hash);
        }
        queue_.store_if_absent(jobs_stream, job.key(), encode(message));
    }

    judge::SubmissionResult await(Job& job) {
        for (Clock::time_point last_poll = Clock::now();;) {
            read_progress(job.may_be_finished ? Duration() : std::min(stop_check_interval, poll_interval()));
            const bool is_poll = Clock::now() - last_poll >= poll_interval();
            if (!std::exchange(job.may_be_finished, false) && !is_poll) continue;
            if (std::optional<judge::SubmissionResult> result = find_result(job)) return std::move(*result);
            if (!is_poll && !is_unattended(job)) continue;

            if (!has_worker_or_hope(*job.language)) return unattended(job);
            // It may have expired, or the server may have lost its store.
            if (!queue_.load(jobs_stream, job.key()) && !queue_.load(results_stream, job.id)) {
                ensure_package();
                submit(job);
            }
            last_poll = Clock::now();
        }
    }

    [[nodiscard]] Duration poll_interval() const { return client_.queue.poll_interval; }

    [[nodiscard]] bool is_unattended(const Job& job) const {
        return unattended_since_.contains(job.language);
    }

    bool has_worker(const judge::Language& language) {
        const std::string subject = std::string(workers_prefix) + subject_token(language.id);
        bool is_answered = false;
        queue_.persist([&] { is_answered = queue_.connection().is_answered(subject); });
        return is_answered;
    }

    bool has_worker_or_hope(const judge::Language& language) {
        if (has_worker(language)) {
            unattended_since_.erase(&language);
            return true;
        }
        const auto [entry, is_new] = unattended_since_.emplace(&language, Clock::now());
        if (is_new) {
            queue_.note(fmt::format("no worker takes {}; waiting up to {} for one", language.id,
                                    to_string(client_.queue.patience)));
        }
        return Clock::now() - entry->second < client_.queue.patience;
    }

    void read_progress(Duration patience) {
        if (stop_.stop_requested()) throw Cancelled();
        // Bounded, so that a busy queue cannot keep this client from its results.
        const Clock::time_point deadline = Clock::now() + stop_check_interval;
        while (Clock::now() < deadline) {
            const std::optional<Message> message = progress_.next(std::exchange(patience, {}));
            if (!message) return;
            const auto found = positions_.find(message->subject.substr(progress_prefix.size()));
            if (found == positions_.end()) continue;
            try {
                act_on(decode_progress(message->body), found->second);
            } catch (const Malformed& error) {
                queue_.set_aside(*message, error.what());
            }
        }
    }

    void act_on(const ProgressMessage& progress, std::size_t position) {
        if (progress.event == Event::finished) {
            jobs_[position].may_be_finished = true;
        } else if (progress.event == Event::missing_file) {
            send_again(progress.file);
        } else if (options_.on_progress) {
            options_.on_progress({position, progress.tests_done, progress.tests_total,
                                  progress.test ? &*progress.test : nullptr});
        }
    }

    void send_again(const std::string& hash) {
        const bool is_source = sources_.contains(hash);
        if ((!is_source && hash != package_ && !manifest_.files.contains(hash)) || is_fresh(queue_, hash))
            return;
        queue_.note("a worker found the file " + hash + " damaged or missing; sending it again");
        if (is_source) {
            upload_file(queue_, sources_.at(hash), hash);
        } else {
            // Others may be gone too, and each would cost a job an attempt to find.
            send_package();
        }
    }

    std::optional<judge::SubmissionResult> find_result(const Job& job) {
        const std::optional<Message> stored = queue_.load(results_stream, job.id);
        if (!stored) return std::nullopt;
        try {
            const Field message = Field::of_message(stored->body);
            const std::optional<std::string> file = referenced_file(message);
            if (!file) return decode_result(message, problem_);
            return decode_result(Field::of_message(download_bytes(queue_, *file, largest_result)), problem_);
        } catch (const Malformed& error) {
            queue_.set_aside(*stored, error.what());
            return never_run(job, Verdict::JE, std::string("its result is malformed: ") + error.what());
        } catch (const MissingFile& error) {
            return never_run(job, Verdict::JE, std::string("its result is lost: ") + error.what());
        }
    }

    [[nodiscard]] judge::SubmissionResult never_run(const Job& job, Verdict verdict,
                                                    const std::string& cause) const {
        judge::SubmissionResult result = judge::blank_result(problem_);
        judge::fail_whole(result, verdict);
        result.language = job.language->id;
        (verdict == Verdict::CE ? result.compiler_output : result.message) = os::printable(cause);
        return result;
    }

    [[nodiscard]] judge::SubmissionResult unattended(const Job& job) const {
        return never_run(
            job, Verdict::JE,
            fmt::format("no worker takes {0}, so the job stays queued\n  fix: run 'grader worker "
                        "--queue {1}' on a host that has {0}, then this command again",
                        job.language->id, client_.queue.endpoint.name()));
    }

    /// The judge refuses such a file by its size alone.
    [[nodiscard]] judge::SubmissionResult too_large(const Job& job) const {
        try {
            judge::arrange_sources(*job.source, *job.language, nullptr);
        } catch (const judge::Unbuildable& error) {
            return never_run(job, Verdict::CE, error.what());
        }
        return never_run(job, Verdict::JE, "the file changed while it was being graded");
    }

    const ClientOptions& client_;
    const problem::Problem& problem_;
    const judge::Languages& languages_;
    const judge::GradeOptions& options_;
    std::stop_token stop_;
    std::vector<Job> jobs_;
    Manifest manifest_;
    std::string package_;
    Queue queue_;
    Subscription progress_;
    std::map<std::string, std::size_t> positions_;  ///< By id.
    std::map<std::string, fs::path> sources_;       ///< Those that travel as files, by hash.
    std::map<const judge::Language*, Clock::time_point> unattended_since_;
};

}  // namespace

void grade(const ClientOptions& client, const problem::Problem& problem, const judge::Languages& languages,
           const std::vector<problem::Source>& submissions, const judge::GradeOptions& options,
           const judge::OnResult& on_result, const std::stop_token& stop) {
    Client(client, problem, languages, plan_jobs(problem, languages, submissions), options, stop)
        .run(on_result);
}

}  // namespace grader::queue
