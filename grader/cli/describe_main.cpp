// Writes the manual page and the shell completions into a folder, from the commands' own descriptions.

#include <fmt/core.h>

#include "cli/command.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::cli {
namespace {

struct Manual {
    std::vector<Usage> commands;
    std::vector<Option> common;
};

std::string roff(std::string_view text) {
    return "\\&" +
           os::replace_all(os::replace_all(os::replace_all(text, "\\", "\\e"), "-", "\\-"), "\n", "\n\\&");
}

std::string option_paragraphs(const std::vector<Option>& options) {
    std::string text;
    for (const Option& option : options) {
        const std::string variable = option.variable.empty() ? "" : ". Also set by " + option.variable;
        text += fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(os::replace_all(option.names, ",", ", ")),
                            roff(option.value), roff(option.help + variable));
    }
    return text;
}

std::string man_page(const Manual& manual) {
    std::string text = R"(.TH GRADER 1
.SH NAME
grader \- grade, validate and package olympiad problems
.SH SYNOPSIS
.B grader
.I COMMAND
.RI [ OPTION ]...
.RI [ ARGUMENT ]...
.SH DESCRIPTION
Compiles and runs untrusted programs in a sandbox, under time and memory limits, and scores them by subtask.
It needs no root and no daemon.
When it cannot know a verdict, it reports a judge error.
.SH COMMANDS
)";
    for (const Usage& usage : manual.commands) {
        text += fmt::format(".SS grader {}\n{}.\n{}.PP\n.EX\n{}\n.EE\n", usage.name, roff(usage.summary),
                            option_paragraphs(usage.options), roff(usage.examples));
    }
    return text + ".SH OPTIONS OF EVERY COMMAND\n" + option_paragraphs(manual.common) + ".SH EXIT STATUS\n" +
           roff(exit_status_help) + R"(
.SH FILES
.TP
.IR /etc/grader/languages.yaml ", " ~/.config/grader/languages.yaml
Changes to the languages, and further ones.
.TP
.I ~/.cache/grader
Compiled programs and results. Safe to delete.
.SH SEE ALSO
The full manual is installed in
.IR share/doc/grader .
)";
}

std::vector<Option> named_options(const Manual& manual, const Usage& usage) {
    std::vector<Option> options = usage.options;
    options.insert(options.end(), manual.common.begin(), manual.common.end());
    options.push_back({.names = "--help", .help = "Show the help"});
    std::erase_if(options, [](const Option& option) { return !option.names.starts_with('-'); });
    for (Option& option : options) option.names = os::split(option.names, ",").back();
    return options;
}

/// For bash and zsh: a case statement that sets `offered` from `command`.
std::string word_cases(const Manual& manual) {
    std::string text = "    case $command in\n";
    std::string commands;
    for (const Usage& usage : manual.commands) {
        std::string names;
        for (const Option& option : named_options(manual, usage)) names += option.names + " ";
        text += fmt::format("        {}) offered='{}' ;;\n", usage.name, os::trim(names));
        commands += usage.name + " ";
    }
    return text + fmt::format("        *) offered='{}--help --version' ;;\n    esac\n", commands);
}

std::string bash_completion(const Manual& manual) {
    return "_grader() {\n    local word=${COMP_WORDS[COMP_CWORD]} command= offered\n"
           "    ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}\n" +
           word_cases(manual) +
           "    [[ -n $command && $word != -* ]] || mapfile -t COMPREPLY < <(compgen -W \"$offered\" -- "
           "\"$word\")\n"
           "}\ncomplete -o default -F _grader grader\n";
}

std::string zsh_completion(const Manual& manual) {
    return "#compdef grader\n    local command= offered\n    ((CURRENT == 2)) || command=$words[2]\n" +
           word_cases(manual) +
           "    if [[ -n $command && $PREFIX != -* ]]; then _files; else compadd -- ${=offered}; fi\n";
}

std::string fish_completion(const Manual& manual) {
    std::string text;
    for (const Usage& usage : manual.commands) {
        text += fmt::format("complete -c grader -f -n __fish_use_subcommand -a {} -d {}\n", usage.name,
                            os::shell_quote(usage.summary));
        for (const Option& option : named_options(manual, usage)) {
            text += fmt::format("complete -c grader -n '__fish_seen_subcommand_from {}' -l {}{} -d {}\n",
                                usage.name, option.names.substr(2), option.value.empty() ? "" : " -r",
                                os::shell_quote(option.help));
        }
    }
    return text;
}

void describe(const fs::path& folder) {
    Settings settings;
    Manual manual{.common = common_options(settings)};
    const std::vector<std::unique_ptr<Command>> commands = all_commands();
    for (const std::unique_ptr<Command>& command : commands) manual.commands.push_back(command->usage());
    os::write_file(folder / "grader.1", man_page(manual));
    os::write_file(folder / "grader.bash", bash_completion(manual));
    os::write_file(folder / "_grader", zsh_completion(manual));
    os::write_file(folder / "grader.fish", fish_completion(manual));
}

}  // namespace
}  // namespace grader::cli

int main(int count, char** arguments) {
    if (count != 2) return 2;
    grader::cli::describe(arguments[1]);
}
