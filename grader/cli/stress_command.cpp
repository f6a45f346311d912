#include "authoring/search/stress.h"
#include "cli/authoring_support.h"
#include "cli/limit_settings.h"
#include "cli/report_files.h"
#include "os/text.h"
#include "report/stress_report.h"

namespace grader::cli {
namespace {

class StressCommand final : public Command {
public:
    Usage usage() override {
        Usage usage{
            "stress",
            "Find an input on which a solution differs from the reference, and shrink it",
            {
                {"SOLUTION", &paths_, "", "One or more; all get the same inputs", true},
                {"--against", &against_, "SOLUTION", "Trust this one instead of the reference"},
                {"-l,--language", &language_, "ID", "The language, instead of telling it by the extension"},
                {"--save", &save_, "PATH", "Write the input and its answer as PATH.in and PATH.ans"},
                {"--no-shrink", &skips_shrinking_, "", "Show the input as it was found"},
            },
            "  grader stress attempt.cpp\n"
            "  grader stress attempt.cpp --save testdata/small/07-ties\n"
            "  grader stress solutions/reference.cpp --against brute.py --subtask small --inputs 5000\n"};
        search_.add_to(usage.options);
        limits_.add_to(usage.options);
        return usage;
    }

    Exit run(Context& context) override {
        Console& console = context.console();
        const problem::Problem& problem = context.problem(limits_.resolve());
        prepare_saving();
        authoring::StressOptions options =
            search_.resolve(problem, save_.empty() ? fs::path() : fs::absolute(save_).parent_path());
        if (skips_shrinking_) options.shrink_time = {};
        authoring::Workshop workshop(context.engine(), problem, context.stop(), progress_on(console));
        std::vector<problem::Source> sources;
        for (const std::string& path : paths_) sources.push_back(find_solution(path, language_, problem));
        sources.push_back(trusted_source(workshop));
        std::vector<judge::Program> programs(sources.size());
        workshop.for_each("compiling", sources.size(), [&](std::size_t index) {
            programs[index] = workshop.solution(sources[index]);
            programs[index].name = sources[index].name;
        });
        const judge::Program trusted = programs.back();
        programs.pop_back();

        authoring::Stress stress = authoring::stress(workshop, trusted, programs, options);
        Exit exit = Exit::done;
        for (authoring::Suspect& suspect : stress.suspects) {
            if (suspect.counterexample) {
                exit = std::max(exit, suspect.counterexample->verdict == Verdict::JE ? Exit::judge_error
                                                                                     : Exit::fault_found);
                if (!save_.empty()) authoring::save_as_test(*suspect.counterexample, save_);
            }
            const std::string repeat = repeat_command(suspect.name, options, context.settings());
            console.print(context.settings().json
                              ? report::to_json(stress, suspect, repeat).dump() + "\n"
                              : report::stress_text(stress, suspect, repeat, console.style()));
        }
        return exit;
    }

private:
    void prepare_saving() {
        if (save_.empty()) return;
        if (paths_.size() > 1)
            throw InputError("", 0, "--save takes the input of one solution", "name only one");
        if (save_.ends_with(".in")) save_.resize(save_.size() - 3);
        require_writable(save_);
        for (const std::string& file : {save_ + ".in", save_ + ".ans"}) {
            if (fs::exists(file))
                throw InputError(file, 0, "this file exists already", "choose another name");
        }
    }

    [[nodiscard]] problem::Source trusted_source(const authoring::Workshop& workshop) const {
        if (!against_.empty()) return find_solution(against_, "", workshop.problem());
        if (const problem::Solution* trusted = workshop.trusted_solution()) return trusted->source;
        throw InputError("", 0, "the package has no solution that is declared correct",
                         "name one with --against");
    }

    [[nodiscard]] std::string repeat_command(const std::string& solution,
                                             const authoring::StressOptions& options,
                                             const Settings& settings) const {
        const authoring::StressOptions usual;
        std::string command =
            "grader stress " + os::shell_quote(solution) + " --seed " + std::to_string(options.seed);
        const auto add = [&](const std::string& name, const std::string& value) {
            if (!value.empty()) command += " " + name + " " + os::shell_quote(value);
        };
        add("--package", settings.package);
        add("--against", against_);
        add("--language", language_);
        add("--time-limit", limits_.time);
        add("--memory-limit", limits_.memory);
        if (options.inputs != usual.inputs) add("--inputs", std::to_string(options.inputs));
        if (options.large_inputs != usual.large_inputs) add("--large", std::to_string(options.large_inputs));
        if (options.search_time > usual.search_time)
            add("--time", std::to_string(whole_ms(options.search_time)) + "ms");
        if (options.subtask != nullptr) add("--subtask", options.subtask->name);
        for (const authoring::Recipe& recipe : options.templates) add("--generator", recipe.command());
        return skips_shrinking_ ? command + " --no-shrink" : command;
    }

    std::vector<std::string> paths_;
    std::string against_;
    std::string language_;
    std::string save_;
    bool skips_shrinking_ = false;
    LimitSettings limits_;
    SearchSettings search_{authoring::StressOptions()};
};

}  // namespace

std::unique_ptr<Command> stress_command() {
    return std::make_unique<StressCommand>();
}

}  // namespace grader::cli
