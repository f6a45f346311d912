#include "cli/command.h"
#include "report/host_report.h"

namespace grader::cli {
namespace {

class DoctorCommand final : public Command {
public:
    Usage usage() override {
        return {"doctor",
                "Show the isolation and the languages that work here, and how to get the rest",
                {},
                "  grader doctor\n  grader doctor --isolation landlock\n"};
    }

    Exit run(Context& context) override {
        Console& console = context.console();
        console.progress("trying each language in the sandbox");
        const judge::HostCheck host = judge::check_host(context.engine(), context.stop());
        console.print(context.settings().json ? report::to_json(host).dump() + "\n"
                                              : report::host_text(host, console.style()));
        return Exit::done;
    }
};

}  // namespace

std::unique_ptr<Command> doctor_command() {
    return std::make_unique<DoctorCommand>();
}

}  // namespace grader::cli
