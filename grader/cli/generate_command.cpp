#include "authoring/generate/generate.h"
#include "cli/authoring_support.h"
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
        require_unpacked(context, problem, "tests cannot be generated");
        authoring::PackageRunner runner(context.engine(), problem, context.stop(), progress_on(console));
        const authoring::Generation generation =
            authoring::generate(runner, {.validate = !skips_validation_, .force = force_});
        console.print(context.settings().json ? report::to_json(generation).dump() + "\n"
                                              : report::generation_text(generation, console.style()));
        return Exit::done;
    }

private:
    bool skips_validation_ = false;
    bool force_ = false;
};

}  // namespace

std::unique_ptr<Command> generate_command() {
    return std::make_unique<GenerateCommand>();
}

}  // namespace grader::cli
