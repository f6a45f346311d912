#include "cli/help.h"

#include <algorithm>

#include "os/text.h"
#include "report/terminal.h"

namespace grader::cli {
namespace {

constexpr std::size_t command_column = 13;
constexpr std::size_t option_column = 26;

bool is_positional(const Option& option) {
    return !option.names.starts_with('-');
}

/// The term, and its explanation from a column on.
std::string entry(const std::string& term, const std::string& explanation, std::size_t column) {
    std::string text = report::wrapped(explanation, std::string(column, ' '));
    const std::string start = "  " + term;
    return start.size() + 2 > column || text.empty() ? start + "\n" + text
                                                     : text.replace(0, start.size(), start);
}

std::string listed(const std::string& heading, const std::vector<Option>& options) {
    std::string text;
    for (const Option& option : options) {
        const std::string term =
            os::replace_all(option.names, ",", ", ") + (option.value.empty() ? "" : " " + option.value);
        const std::string variable = option.variable.empty() ? "" : ". Also set by " + option.variable;
        text += entry(term, option.help + variable, option_column);
    }
    return text.empty() ? "" : "\n" + heading + ":\n" + text;
}

std::string synopsis(const Usage& usage) {
    std::string text = "Usage: grader " + usage.name + " [OPTION]...";
    for (const Option& option : usage.options) {
        const std::string dots =
            std::holds_alternative<std::vector<std::string>*>(option.target) ? "..." : "";
        if (is_positional(option)) {
            text += " " + (option.required ? option.names : "[" + option.names + "]") + dots;
        } else if (option.required) {
            text += " " + os::split(option.names, ",").back() + " " + option.value;
        }
    }
    return report::wrapped(text, "");
}

/// Long commands are continued with a backslash, so that they can still be pasted.
std::string example_lines(const std::string& examples) {
    std::string text;
    for (std::string line : os::lines_of(examples)) {
        while (line.size() > report::text_width) {
            std::size_t cut = line.rfind(" -", report::text_width - 2);
            if (cut == std::string::npos || cut < option_column)
                cut = line.rfind(' ', report::text_width - 2);
            if (cut == std::string::npos || cut < option_column) break;
            text += line.substr(0, cut) + " \\\n";
            line = "     " + line.substr(cut);
        }
        text += line + "\n";
    }
    return text;
}

}  // namespace

std::string overview(const std::vector<Usage>& commands) {
    std::string text =
        "Grades, validates and packages olympiad problems.\n\nUsage: grader COMMAND [OPTION]...\n"
        "       grader --version\n\nCommands:\n";
    for (const Usage& usage : commands) text += entry(usage.name, usage.summary, command_column);
    return text + "\nRun 'grader COMMAND --help' for a command's options and examples.\n\nExit status:\n" +
           exit_status_help + "\n";
}

std::string command_help(const Usage& usage, const std::vector<Option>& common, bool in_full) {
    std::vector<Option> own = usage.options;
    const bool hides_some =
        !in_full && std::erase_if(own, [](const Option& option) { return option.is_rare; }) > 0;
    if (hides_some)
        own.push_back({.names = "--help-all", .help = "Also list the options for reaching a queue"});
    return report::wrapped(usage.summary + ".", "") + "\n" + synopsis(usage) + listed("Options", own) +
           listed("Options of every command", common) + "\nExamples:\n" + example_lines(usage.examples);
}

}  // namespace grader::cli
