#include "cli/queue_settings.h"
#include "queue/status.h"

namespace grader::cli {
namespace {

class StatusCommand final : public Command {
public:
    Usage usage() override {
        return queue_.added_to_worker({"status",
                                       "Show a queue's backlog and its workers",
                                       {},
                                       "  grader status --queue nats://judge.example\n"});
    }

    Exit run(Context& context) override {
        const judge::Languages languages(context.engine_options().language_files);
        std::vector<std::string> ids{std::string(judge::binary_language)};
        for (const judge::Language& language : languages.all()) ids.push_back(language.id);
        const queue::Status status = queue::read_status(queue_.options(context.console()), ids);
        context.console().print(context.settings().json ? to_json(status).dump() + "\n"
                                                        : status_text(status, context.console().style()));
        return Exit::done;
    }

private:
    QueueSettings queue_;
};

}  // namespace

std::unique_ptr<Command> status_command() {
    return std::make_unique<StatusCommand>();
}

}  // namespace grader::cli
