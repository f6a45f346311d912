// The two commands that write tests: generate, and init.

#include "authoring/generate.h"
#include "authoring/starter.h"
#include "cli/authoring_support.h"
#include "formats/native/read.h"
#include "os/file.h"
#include "os/text.h"
#include "report/validation_report.h"

namespace grader::cli {
namespace {

class GenerateCommand final : public Command {
public:
    Usage usage() override {
        return {"generate",
                "Rebuild inputs and answers from the plan",
                {
                    {"--no-validate", &skips_validation_, "", "Write inputs without asking the validator"},
                    {"--force", &force_, "",
                     "Set aside a hand-made file whose name the plan uses, instead of refusing"},
                },
                "  grader generate\n"};
    }

    Exit run(Context& context) override {
        Console& console = context.console();
        const problem::Problem& problem = context.problem();
        const fs::path package = fs::canonical(context.package_path());
        if (!fs::is_directory(package) && !os::is_within(package, problem.root))
            throw InputError(package, 0, "tests cannot be generated inside an archive", "unpack it first");
        authoring::Workshop workshop(context.engine(), problem, context.stop(), progress_on(console));
        const authoring::Generation generation =
            authoring::generate(workshop, {.validate = !skips_validation_, .force = force_});
        console.print(context.settings().json ? report::to_json(generation).dump() + "\n"
                                              : report::generation_text(generation, console.style()));
        return Exit::done;
    }

private:
    bool skips_validation_ = false;
    bool force_ = false;
};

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

std::unique_ptr<Command> generate_command() {
    return std::make_unique<GenerateCommand>();
}

std::unique_ptr<Command> init_command() {
    return std::make_unique<InitCommand>();
}

}  // namespace grader::cli
