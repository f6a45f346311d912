#include "authoring/validate/validate.h"
#include "cli/authoring_support.h"
#include "cli/limit_settings.h"
#include "cli/report_files.h"
#include "os/file.h"
#include "os/text.h"
#include "report/html.h"
#include "report/validation_report.h"

namespace grader::cli {
namespace {

class ValidateCommand final : public Command {
public:
    Usage usage() override {
        Usage usage{"validate",
                    "Check that a package is legal, right and strong enough for a contest",
                    {
                        {"--only", &options_.only, "CHECK",
                         "Run only these, of: " + os::join(authoring::check_names(), ", ")},
                        {"--skip", &options_.skip, "CHECK", "Leave these out"},
                        {"--strict", &options_.strict, "", "Count warnings as errors"},
                        {"--html", &html_, "FILE", "Also write the report as a page"},
                    },
                    "  grader validate\n  grader validate --only inputs,bounds\n  grader validate --html "
                    "report.html\n"};
        limits_.add_to(usage.options);
        return usage;
    }

    Exit run(Context& context) override {
        require_writable(html_);
        Console& console = context.console();
        const problem::Problem& problem = context.problem(limits_.resolve());
        authoring::Workshop workshop(context.engine(), problem, context.stop(), progress_on(console));
        const authoring::Validation validation = authoring::validate(workshop, options_);
        if (!html_.empty()) os::write_file_atomically(html_, report::validation_page(validation));
        console.print(context.settings().json ? report::to_json(validation).dump() + "\n"
                                              : report::validation_text(validation, console.style()));
        if (validation.count(authoring::Severity::error) > 0) return Exit::fault_found;
        return validation.count(authoring::Severity::judge_error) > 0 ? Exit::judge_error : Exit::done;
    }

private:
    authoring::ValidateOptions options_;
    std::string html_;
    LimitSettings limits_;
};

}  // namespace

std::unique_ptr<Command> validate_command() {
    return std::make_unique<ValidateCommand>();
}

}  // namespace grader::cli
