#include <fmt/core.h>

#include "cli/queue_settings.h"
#include "os/text.h"
#include "queue/worker.h"
#include "report/result_json.h"
#include "report/result_text.h"

namespace grader::cli {
namespace {

constexpr int most_retention_days = 36'500;
constexpr int most_replicas = 5;

class WorkerCommand final : public Command {
public:
    Usage usage() override {
        return queue_.added_to_worker(
            {"worker",
             "Grade submissions from a NATS JetStream queue",
             {
                 {"--name", &name_, "NAME", "Its name in results (default: the host's, and the process id)"},
                 {"-l,--language", &languages_, "ID",
                  "Take only this language; may be repeated (default: all that work here)"},
                 {"--attempts", &attempts_, "N", "Tries before a job ends as a judge error (default: 3)"},
                 {"--retry-delay", &retry_delay_, "TIME",
                  "The pause after a job's first failure (default: 2s)"},
                 {"--ack-wait", &ack_wait_, "TIME",
                  "How soon a dead worker's job goes to another (default: 30s)"},
                 {"--retention-days", &retention_days_, "N",
                  "Set how long the queue keeps jobs, results and packages (at first: 7)"},
                 {"--replicas", &replicas_, "N",
                  "Set how many of a cluster's servers hold them (at first: 1)"},
             },
             "  grader worker --queue nats://judge.example:4222\n"
             "  grader worker --queue tls://judge.example --queue-secret /etc/grader/secret -j 8\n"});
    }

    Exit run(Context& context) override {
        const queue::WorkerOptions options = chosen_options(context);
        const os::Interruption& signals = context.interruption();
        try {
            queue::work(context.engine(), options, signals.first(), signals.urgent());
        } catch (const Cancelled&) {
            // Being told to stop while starting up is as clean an end as any.
            if (signals.urgent().stop_requested() || !signals.first().stop_requested()) throw;
        }
        if (signals.urgent().stop_requested()) throw Cancelled();
        return Exit::done;
    }

private:
    [[nodiscard]] queue::WorkerOptions chosen_options(const Context& context) const {
        if (!context.settings().time_factor.empty())
            throw InputError("", 0, "a worker takes no --time-factor",
                             "give it to 'grade' or 'contest': it travels with the package");
        if (retention_days_ > most_retention_days)
            throw InputError("", 0, "--retention-days is more than a century", "give fewer days");
        if (replicas_ > most_replicas)
            throw InputError("", 0, "JetStream keeps at most 5 replicas", "give --replicas 3 or 5");
        queue::WorkerOptions options{
            .queue = queue_.options(context.console()),
            .name = name_,
            .secret_files = queue_.secret_files(),
            .on_result = [&](const std::string& id, const judge::SubmissionResult& result) {
                print(id, result, context);
            }};
        options.languages = os::split(os::join(languages_, ","), ",");
        if (attempts_ > 0) options.attempts = attempts_;
        if (!retry_delay_.empty()) options.retry_delay = duration_option("--retry-delay", retry_delay_);
        if (!ack_wait_.empty()) options.ack_wait = duration_option("--ack-wait", ack_wait_);
        if (retention_days_ > 0) options.queue.streams.retention = std::chrono::days(retention_days_);
        if (replicas_ > 0) options.queue.streams.replicas = replicas_;
        return options;
    }

    static void print(const std::string& id, const judge::SubmissionResult& result, const Context& context) {
        if (context.settings().json) {
            context.console().print(report::to_json(result).set("job", id).dump() + "\n");
            return;
        }
        const std::string outcome = result.verdict == Verdict::JE
                                        ? os::excerpt(result.message, 300)
                                        : report::points_text(result.verdict, result.score, result.max_score);
        context.console().print(fmt::format("job {}  {}  {}  {}\n", id, os::excerpt(result.submission, 300),
                                            to_string(result.verdict), outcome));
    }

    QueueSettings queue_;
    std::string name_;
    std::vector<std::string> languages_;
    int attempts_ = 0;
    std::string retry_delay_;
    std::string ack_wait_;
    int retention_days_ = 0;
    int replicas_ = 0;
};

}  // namespace

std::unique_ptr<Command> worker_command() {
    return std::make_unique<WorkerCommand>();
}

}  // namespace grader::cli
