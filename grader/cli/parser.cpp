#include "cli/parser.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "cli/help.h"
#include "judge/release.h"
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
    return app.add_option_function<std::string>(option.names, take, option.help);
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

bool takes_one_value(const Option& option) {
    return std::holds_alternative<std::string*>(option.target) || std::holds_alternative<int*>(option.target);
}

/// Where the command stands. It may come after options that every command takes, and their values.
std::vector<std::string>::iterator find_command(std::vector<std::string>& words,
                                                const std::vector<Option>& common,
                                                const std::vector<std::string>& names) {
    for (auto word = words.begin(); word != words.end(); ++word) {
        if (!word->starts_with('-')) {
            // It may be the value of one of the command's own options.
            const auto named = word == words.begin()
                                   ? word
                                   : std::find_first_of(word, words.end(), names.begin(), names.end());
            return named == words.end() ? word : named;
        }
        const bool has_value = std::ranges::any_of(common, [&](const Option& option) {
            return !option.value.empty() && std::ranges::count(os::split(option.names, ","), *word) > 0;
        });
        if (has_value && word + 1 != words.end()) ++word;
    }
    return words.end();
}

enum class Wish { run, help, full_help };

Wish read_options(std::vector<std::string> words, const std::string& command,
                  const std::vector<Option>& options) {
    CLI::App app;
    app.set_help_all_flag("--help-all");
    std::vector<std::pair<const Option*, const CLI::Option*>> added;
    for (const Option& option : options) {
        CLI::Option* parsed =
            std::visit([&](auto* target) { return add(app, option, target); }, option.target);
        parsed->required(option.required)->envname(option.variable);
        if (takes_one_value(option))
            added.emplace_back(&option, parsed->multi_option_policy(CLI::MultiOptionPolicy::TakeLast));
    }
    std::ranges::transform(words, words.begin(), marked);
    std::ranges::reverse(words);
    try {
        app.parse(words);
    } catch (const CLI::CallForHelp&) {
        return Wish::help;
    } catch (const CLI::CallForAllHelp&) {
        return Wish::full_help;
    } catch (const CLI::ParseError& error) {
        throw InputError("", 0, error.what(), "see 'grader " + command + " --help'");
    }
    for (const auto& [option, parsed] : added) {
        if (parsed->count() < 2) continue;
        throw InputError("", 0,
                         os::split(option->names, ",").back() + " is given more than once: " +
                             os::excerpt(os::join(parsed->results(), ", "), 200),
                         "give it once");
    }
    return Wish::run;
}

}  // namespace

Command* parse(std::span<char*> arguments, const std::vector<std::unique_ptr<Command>>& commands,
               Settings& settings, Console& console) {
    std::vector<Usage> usages;
    std::vector<std::string> names;
    for (const std::unique_ptr<Command>& command : commands)
        names.push_back(usages.emplace_back(command->usage()).name);
    const std::vector<Option> common = common_options(settings);

    std::vector<std::string> words(arguments.begin() + 1, arguments.end());
    const auto name = find_command(words, common, names);
    if (std::find(words.begin(), name, "--version") != name) {
        console.print("grader " + judge::release() + "\n");
        return nullptr;
    }
    if (name == words.end()) {
        if (std::ranges::count(words, "--help") + std::ranges::count(words, "-h") > 0) {
            console.print(overview(usages));
            return nullptr;
        }
        console.note(overview(usages));
        throw InputError("", 0, "no command was given", "try 'grader grade SUBMISSION'");
    }
    const auto index = static_cast<std::size_t>(std::ranges::find(names, *name) - names.begin());
    if (index == names.size()) {
        throw InputError("", 0, "unknown command '" + *name + "'",
                         "did you mean '" + os::nearest(*name, names) + "'? 'grader --help' lists them all");
    }
    words.erase(name);
    std::vector<Option> options = usages[index].options;
    options.insert(options.end(), common.begin(), common.end());
    const Wish wish = read_options(std::move(words), names[index], options);
    if (wish == Wish::run) return commands[index].get();
    console.print(command_help(usages[index], common, wish == Wish::full_help));
    return nullptr;
}

}  // namespace grader::cli
