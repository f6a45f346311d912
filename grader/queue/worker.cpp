#include "queue/worker.h"

#include <fmt/core.h>

#include <algorithm>

#include "judge/exec/parallel.h"
#include "judge/exec/run_verdict.h"
#include "judge/scheduler.h"
#include "os/file.h"
#include "os/text.h"
#include "queue/files.h"
#include "queue/intake.h"
#include "queue/messages.h"
#include "queue/package_shelf.h"

namespace grader::queue {
namespace {

using Event = ProgressMessage::Event;

std::string default_name() {
    const std::string host = os::try_read_file("/proc/sys/kernel/hostname").value_or("worker");
    return fmt::format("{}-{}", os::trim(host), fs::read_symlink("/proc/self").string());
}

/// Unlike Engine::require_working alone, it does not take the cache's word that a program ran once.
void require_working_now(judge::Engine& engine, const judge::Language& language,
                         const std::stop_token& stop) {
    const sandbox::Limits limits{.memory = mib(256)};
    const judge::Blob hello = engine.store(language.hello);
    engine.require_working(language, limits, stop);
    if (language.hello.empty()) return;
    const judge::Program program =
        engine.build_or_throw(problem::lone_source(hello.path(), language.id), stop);
    const judge::JobResult run = engine.executor().run(program.job({}, limits), stop);
    if (!run.succeeded())
        throw JudgeError(language.name +
                         " cannot run the smallest program: " + judge::describe_failure(run, limits));
}

/// Tries each language for real, so that the worker takes no job that it could only fail.
std::vector<const judge::Language*> working_languages(judge::Engine& engine, const WorkerOptions& options,
                                                      const Queue& queue, const std::stop_token& stop) {
    const judge::Languages& known = engine.languages();
    std::vector<const judge::Language*> languages;
    for (const std::string& id : options.languages) {
        const judge::Language* language = &known.of({.language = id});
        if (std::ranges::count(languages, language) == 0) languages.push_back(language);
    }
    if (options.languages.empty()) {
        for (const judge::Language& language : known.all()) languages.push_back(&language);
        languages.push_back(known.find(judge::binary_language));
    }
    judge::for_each_in_parallel(languages.size(), engine.executor().jobs(), [&](std::size_t index) {
        try {
            require_working_now(engine, *languages[index], stop);
        } catch (const JudgeError& error) {
            if (!options.languages.empty()) throw;
            queue.note("taking no jobs in " + languages[index]->id + ": " +
                       os::lines_of(error.what()).front());
            languages[index] = nullptr;
        }
    });
    std::erase(languages, nullptr);
    return languages;
}

void require_hidden(const fs::path& secret, judge::Engine& engine,
                    const std::vector<const judge::Language*>& languages) {
    std::error_code is_pipe;
    const fs::path real = fs::canonical(secret, is_pipe);
    bool is_visible = !is_pipe && judge::is_system_path(real);
    for (const judge::Language* language : languages) {
        for (const fs::path& folder : engine.toolchain(*language).visible)
            is_visible = is_visible || os::is_within(real, fs::weakly_canonical(folder));
    }
    if (is_visible) {
        throw InputError(secret, 0,
                         "this lies among the system's or a toolchain's files, which submissions can read",
                         "move it elsewhere, such as /etc/grader");
    }
}

/// The name's last part, which compilers' messages show, if a file can be called that.
std::string file_name_for(const std::string& name) {
    constexpr std::size_t longest = 255;
    const std::string last = fs::path(name).filename();
    return last.empty() || last == "." || last == ".." || last.size() > longest ? "submission" : last;
}

class Worker {
public:
    Worker(judge::Engine& engine, const WorkerOptions& options, std::stop_token abort)
        : engine_(engine),
          options_(options),
          abort_(std::move(abort)),
          name_(options.name.empty() ? default_name() : options.name),
          queue_(options.queue, "grader worker " + os::excerpt(name_), abort_),
          shelf_(queue_, engine) {}

    void run(const std::stop_token& finish) {
        const std::vector<const judge::Language*> languages =
            working_languages(engine_, options_, queue_, finish);
        for (const fs::path& secret : options_.secret_files) require_hidden(secret, engine_, languages);
        std::vector<std::string> ids;
        for (const judge::Language* language : languages) ids.push_back(language->id);
        Intake intake(queue_, ids, options_.ack_wait);

        const int jobs = engine_.executor().jobs();
        const std::string greeting = new_message().set("worker", name_).set("jobs", jobs).dump();
        std::vector<Subscription> presence;
        for (const std::string& id : ids)
            presence.push_back(
                queue_.connection().answer(std::string(workers_prefix) + subject_token(id), greeting));
        queue_.note(fmt::format("worker {} is ready at {}: {} at a time in {}; isolation: {}", name_,
                                options_.queue.endpoint.name(), jobs, os::join(ids, ", "), isolation()));

        std::stop_source closing;
        const std::stop_callback on_abort(abort_, [&] { closing.request_stop(); });
        const std::stop_callback on_finish(finish, [&] {
            closing.request_stop();
            if (in_hand_ > 0) queue_.note("stopping after the jobs in hand");
        });
        judge::for_each_in_parallel(static_cast<std::size_t>(jobs), jobs, [&](std::size_t) {
            try {
                while (const std::unique_ptr<Delivery> delivery = intake.next(closing.get_token()))
                    handle(*delivery);
            } catch (...) {
                closing.request_stop();
                throw;
            }
        });
    }

private:
    [[nodiscard]] std::string isolation() const {
        return to_string(engine_.executor().protections().isolation);
    }

    void handle(Delivery& delivery) {
        ++in_hand_;
        try {
            settle(delivery);
        } catch (const Unavailable& error) {
            queue_.note(fmt::format("leaving job {} to be handed out again: {}",
                                    os::excerpt(delivery.id(), 200), error.what()));
        } catch (...) {
            delivery.give_back({});
            throw;
        }
        --in_hand_;
    }

    void settle(Delivery& delivery) {
        const std::string id = delivery.id();
        if (!is_job_id(id)) {
            queue_.set_aside(delivery.message(), "a job's id must be 1 to 128 letters, digits, '-' and '_'");
            delivery.acknowledge();
            return;
        }
        if (queue_.load(results_stream, id)) {
            tell(id, {.event = Event::finished});
            delivery.acknowledge();
            return;
        }
        std::optional<judge::SubmissionResult> result = result_for(delivery);
        if (!result) return;
        result->worker = name_;
        const bool is_first = store(id, *result);
        tell(id, {.event = Event::finished});
        delivery.acknowledge();
        if (is_first && options_.on_result) options_.on_result(id, *result);
    }

    /// Nothing when the job has been given back for another attempt.
    std::optional<judge::SubmissionResult> result_for(Delivery& delivery) {
        const std::uint64_t attempt = delivery.message().deliveries;
        const auto attempts = static_cast<std::uint64_t>(options_.attempts);
        JobMessage job;
        judge::SubmissionResult result;
        try {
            job = decode_job(delivery.message().body);
            if (attempt > attempts) {
                return failure(delivery, job,
                               fmt::format("the job was handed out {} time{}, and the last worker died, was "
                                           "stopped or lost the queue before it finished",
                                           attempt - 1, attempt == 2 ? "" : "s"));
            }
            result = grade(delivery, job);
        } catch (const Malformed& error) {
            queue_.set_aside(delivery.message(), error.what());
            return failure(delivery, job, std::string("the job is malformed: ") + error.what());
        } catch (const Unavailable&) {
            throw;
        } catch (const MissingFile& error) {
            tell(delivery.id(), {.event = Event::missing_file, .file = error.hash()});
            result = failure(delivery, job, error.what());
        } catch (const std::runtime_error& error) {
            result = failure(delivery, job, error.what());
        }
        if (!result.has_judge_error()) return result;

        // The fault may be this host's, or may pass.
        shelf_.forget(job.package);
        require_sound_host(delivery.language());
        if (attempt >= attempts) return result;
        queue_.note(fmt::format("job {} failed on attempt {} of {}: {}", delivery.id(), attempt, attempts,
                                result.message.empty() ? "a test had a judge error" : result.message));
        delivery.give_back(options_.retry_delay * static_cast<int>(attempt));
        return std::nullopt;
    }

    /// A broken host fails jobs faster than sound ones grade them, and would use up every job's attempts.
    void require_sound_host(const std::string& language) {
        try {
            require_working_now(engine_, *engine_.languages().find(language), abort_);
        } catch (const std::runtime_error& error) {
            throw JudgeError(std::string("this host can no longer grade, so the worker stops: ") +
                             error.what());
        }
    }

    [[nodiscard]] judge::SubmissionResult failure(const Delivery& delivery, const JobMessage& job,
                                                  const std::string& reason) const {
        return {.submission = job.name,
                .language = delivery.language(),
                .verdict = Verdict::JE,
                .message = os::printable(reason),
                .isolation = isolation(),
                .mechanism = engine_.executor().protections().mechanism};
    }

    judge::SubmissionResult grade(const Delivery& delivery, const JobMessage& job) {
        const std::shared_ptr<judge::Judge> judge = shelf_.open(job.package, abort_);
        const judge::Cache::Lease folder = engine_.cache().temporary();
        const fs::path file = *folder / file_name_for(job.name);
        if (job.source_file.empty()) {
            os::write_file(file, job.source);
        } else {
            download_file(queue_, job.source_file, judge::largest_executable, file);
        }
        problem::Source source = problem::lone_source(file, delivery.language());
        source.name = job.name;
        const judge::Language* detected = engine_.languages().detect(file);
        const bool is_preferred =
            std::ranges::count(judge->problem().preferred_languages, source.language) > 0;
        if (job.language_guessed && detected != nullptr && (detected->id == source.language || is_preferred))
            source.language.clear();

        judge::GradeOptions options{.all_tests = job.all_tests};
        // Running tests ahead is a gamble, worth taking only with processors that no other job wants.
        const bool has_backlog = delivery.message().waiting_behind > 0;
        options.threads = has_backlog ? 1 : std::max(1, engine_.executor().jobs() / in_hand_);
        options.on_progress = [&](const judge::Progress& progress) {
            tell(delivery.id(),
                 {.event = progress.test != nullptr ? Event::test : Event::compiling,
                  .tests_done = progress.tests_done,
                  .tests_total = progress.tests_total,
                  .test = progress.test != nullptr ? std::optional(*progress.test) : std::nullopt});
        };
        return judge::grade(*judge, source, options, abort_);
    }

    /// Returns false if another worker's result was there first.
    bool store(const std::string& id, const judge::SubmissionResult& result) {
        std::string message = encode_result(id, result);
        if (Bytes(message.size()) > chunk_size)
            message = encode_result_reference(id, upload_bytes(queue_, message));
        if (queue_.store_if_absent(results_stream, id, message)) return true;
        // The server may have stored this very message, and gone away before saying so.
        const std::optional<Message> stored = queue_.load(results_stream, id);
        return stored && stored->body == message;
    }

    void tell(const std::string& id, ProgressMessage progress) const {
        progress.worker = name_;
        queue_.tell(std::string(progress_prefix) + id, encode(progress));
    }

    judge::Engine& engine_;
    const WorkerOptions& options_;
    std::stop_token abort_;
    std::string name_;
    Queue queue_;
    PackageShelf shelf_;
    std::atomic<int> in_hand_ = 0;
};

}  // namespace

void work(judge::Engine& engine, const WorkerOptions& options, const std::stop_token& finish,
          const std::stop_token& abort) {
    Worker(engine, options, abort).run(finish);
}

}  // namespace grader::queue
