#include "cli/parser.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "os/error.h"
#include "os/text.h"

namespace grader::cli {
namespace {

/// CLI11 would split an argument in square brackets into a list, so such arguments pass through it marked
/// with the one character that no argument can hold.
std::string marked(const std::string& word) {
    return word.starts_with('[') ? word + '\0' : word;
}

std::string unmarked(const std::string& word) {
    return word.substr(0, word.find('\0'));
}

CLI::Option* add(CLI::App& app, const Option& option, bool* target) {
    return app.add_flag_callback(option.names, [target] { *target = true; }, option.help);
}

CLI::Option* add(CLI::App& app, const Option& option, int* target) {
    const auto take = [target, names = option.names](const std::string& text) {
        const std::optional<std::int64_t> number = os::parse_integer(text);
        if (!number || *number < 1 || *number > 1'000'000'000) {
            throw CLI::ValidationError(names.substr(names.rfind(',') + 1),
                                       "'" + text + "' is not a positive whole number");
        }
        *target = static_cast<int>(*number);
    };
    return app.add_option_function<std::string>(option.names, take, option.help);
}

CLI::Option* add(CLI::App& app, const Option& option, std::string* target) {
    const auto take = [target](const std::string& word) { *target = unmarked(word); };
    return app.add_option_function<std::string>(option.names, take, option.help)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
}

CLI::Option* add(CLI::App& app, const Option& option, std::vector<std::string>* target) {
    const auto take = [target](const std::vector<std::string>& words) {
        for (const std::string& word : words) target->push_back(unmarked(word));
        return true;
    };
    CLI::Option* added = app.add_option(option.names, CLI::callback_t(take), option.help);
    added->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (!option.names.starts_with('-')) added->expected(1, -1)->allow_extra_args();
    return added;
}

void add_all(CLI::App& app, const std::vector<Option>& options, const std::string& group) {
    for (const Option& option : options) {
        CLI::Option* added =
            std::visit([&](auto* target) { return add(app, option, target); }, option.target);
        added->type_name(option.value)->required(option.required)->envname(option.variable)->group(group);
    }
}

}  // namespace

Command* parse(std::span<char*> arguments, const std::vector<std::unique_ptr<Command>>& commands,
               Settings& settings, Console& console) {
    CLI::App app("Grades, validates and packages olympiad problems.", "grader");
    app.set_version_flag("--version", "grader " GRADER_VERSION);
    app.footer(
        std::string("\nRun 'grader COMMAND --help' for a command's options and examples.\n\nExit status:\n") +
        exit_status_help);
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(28);
    app.get_formatter()->label("SUBCOMMAND", "COMMAND");

    Command* chosen = nullptr;
    std::vector<std::string> names;
    for (const std::unique_ptr<Command>& command : commands) {
        const Usage usage = command->usage();
        CLI::App* parser = app.add_subcommand(usage.name, usage.summary)->group("Commands");
        parser->footer("\nExamples:\n" + usage.examples)->callback([&] { chosen = command.get(); });
        add_all(*parser, usage.options, "Options");
        add_all(*parser, common_options(settings), "Options of every command");
        names.push_back(usage.name);
    }

    std::vector<std::string> words(arguments.begin() + 1, arguments.end());
    // The command may come after options that every command takes.
    const auto name = std::ranges::find_first_of(words, names);
    if (name != words.end() && words.front().starts_with('-')) std::rotate(words.begin(), name, name + 1);
    if (!words.empty() && !words.front().starts_with('-') && name != words.begin()) {
        throw InputError(
            "", 0, "unknown command '" + words.front() + "'",
            "did you mean '" + os::nearest(words.front(), names) + "'? 'grader --help' lists them all");
    }
    const std::string help = words.empty() || words.front().starts_with('-')
                                 ? "grader --help"
                                 : "grader " + words.front() + " --help";
    std::ranges::transform(words, words.begin(), marked);
    std::ranges::reverse(words);
    try {
        app.parse(words);
    } catch (const CLI::CallForVersion& version) {
        console.print(std::string(version.what()) + "\n");
        return nullptr;
    } catch (const CLI::CallForHelp&) {
        console.print(app.help());
        return nullptr;
    } catch (const CLI::ParseError& error) {
        throw InputError("", 0, error.what(), "see '" + help + "'");
    }
    if (chosen == nullptr) {
        console.note(app.help());
        throw InputError("", 0, "no command was given", "try 'grader grade SUBMISSION'");
    }
    return chosen;
}

}  // namespace grader::cli
