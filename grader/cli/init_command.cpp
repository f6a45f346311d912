#include "authoring/generate/generate.h"
#include "authoring/starter.h"
#include "cli/authoring_support.h"
#include "formats/native/read.h"
#include "os/text.h"
#include "report/validation_report.h"

namespace grader::cli {
namespace {

class InitCommand final : public Command {
public:
    Usage usage() override {
        return {"init",
                "Make a small working package to start from",
                {{"DIR", &folder_, "", "A new or empty folder", true}},
                "  grader init sum && cd sum && grader validate\n"};
    }

    Exit run(Context& context) override {
        Console& console = context.console();
        judge::Engine& engine = context.engine();
        std::vector<std::string> files = authoring::write_starter_package(folder_);
        const problem::Problem problem = formats::read_native(fs::canonical(folder_));
        authoring::Workshop workshop(engine, problem, context.stop(), progress_on(console));
        try {
            const std::vector<std::string> tests = authoring::generate(workshop).written;
            files.insert(files.end(), tests.begin(), tests.end());
        } catch (const JudgeError& error) {
            throw JudgeError(std::string(error.what()) +
                             "\n  the package is written; run 'grader generate' in it afterwards");
        }
        if (context.settings().json) {
            console.print(report::Json::object(
                              {{"schema", 1}, {"folder", folder_}, {"written", report::texts_json(files)}})
                              .dump() +
                          "\n");
        } else {
            console.print(os::printable(
                "Made the package 'Sum' in " + folder_ + ". Next:\n  cd " + os::shell_quote(folder_) +
                "\n  grader validate\n  grader grade solutions/reference.cpp\n"
                "Then make it yours, starting with problem.yaml, and run 'grader generate'.\n"));
        }
        return Exit::done;
    }

private:
    std::string folder_;
};

}  // namespace

std::unique_ptr<Command> init_command() {
    return std::make_unique<InitCommand>();
}

}  // namespace grader::cli
