#include "formats/kattis/read.h"

#include <algorithm>

#include "formats/kattis/read_package.h"
#include "formats/package_path.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using kattis::Package;
using problem::Problem;
using problem::Yaml;

/// Those of every version: real packages mix them.
const std::vector<std::string> known_keys = os::split(
    "problem_format_version type name uuid version author credits source source_url license rights_owner "
    "embargo_until keywords limits validation validator_flags grading scoring languages libraries "
    "allow_file_writing constants");
const std::vector<std::string> known_limits = os::split(
    "time_limit time_multiplier time_safety_margin time_multipliers time_resolution memory output code "
    "compilation_time compilation_memory validation_time validation_memory validation_output "
    "validation_passes");

std::vector<std::string> words_of(const Yaml* value) {
    return value == nullptr ? std::vector<std::string>() : os::split(os::join(value->texts(), " "));
}

void read_version(const Yaml& document, Package& package) {
    const Yaml* version = document.find("problem_format_version");
    const std::string text = version != nullptr ? version->text() : "legacy";
    package.is_legacy = text == "legacy" || text == "legacy-icpc";
    package.is_draft = text == "2023-07" || text == "2023-07-draft";
    if (!package.is_legacy && !package.is_draft && text != "2025-09") {
        refuse(origin_of(*version), "problem_format_version '" + os::excerpt(text) + "'",
               "convert the package to legacy, 2023-07-draft or 2025-09");
    }
}

void read_kind(const Yaml& value, Package& package) {
    for (const std::string& word : words_of(&value)) {
        if (word == "submit-answer") refuse(origin_of(value), "a submit-answer problem");
        if (word == "scoring") {
            package.is_scoring = true;
        } else if (word == "interactive") {
            package.is_interactive = package.has_validator = true;
        } else if (word == "multi-pass") {
            package.is_multi_pass = package.has_validator = true;
        } else if (word == "custom") {
            package.has_validator = true;
        } else if (word == "score") {
            package.validator_score = kattis::ValidatorScore::always;
        } else if (word != "pass-fail" && word != "default") {
            value.fail("'" + value.key() + "' cannot be '" + os::excerpt(word) + "'",
                       value.key() == "type" ? "write pass-fail, scoring, interactive or multi-pass"
                                             : "write default, or custom with any of interactive and score");
        }
    }
}

void read_settings(const Yaml& document, Package& package) {
    read_version(document, package);
    // DOMjudge ignores what it does not know; elsewhere a misspelt key would change verdicts unnoticed.
    if (!package.is_domjudge) {
        document.allow_keys(known_keys);
        if (const Yaml* limits = document.find("limits")) limits->allow_keys(known_limits);
    }
    for (const char* key : {"type", "validation"}) {
        if (const Yaml* value = document.find(key)) read_kind(*value, package);
    }
    for (const char* key : {"grading", "scoring"}) {
        const Yaml* grading = document.find(key);
        if (package.is_scoring && grading != nullptr && grading->text_or("objective") == "min")
            refuse(origin_of(*grading), "a score that is to be minimised ('objective: min')");
    }
    package.validator_flags = words_of(document.find("validator_flags"));
    if (const Yaml* constants = document.find("constants")) {
        for (const Yaml& constant : constants->entries()) {
            const std::string& value = (constant.is_map() ? constant.at("value") : constant).text();
            package.constants["{{" + constant.key() + "}}"] = value;
            package.constants["{{" + constant.key() + ".value}}"] = value;
        }
    }
    const std::vector<std::string> languages = words_of(document.find("languages"));
    if (!languages.empty() && languages.front() != "all")
        package.import.note("the package takes only " + os::join(languages, ", ") +
                            "; here any language is graded");
}

/// domjudge-problem.ini as a YAML map, line for line.
Yaml read_ini(const Import& import) {
    const fs::path file = import.first_of({"domjudge-problem.ini"});
    std::string text;
    for (const std::string& line : os::lines_of(file.empty() ? "" : os::read_text(file))) {
        const std::size_t equals = line.find('=');
        const std::string key(os::trim(line.substr(0, equals)));
        if (equals != std::string::npos && (key == "name" || key == "timelimit")) {
            std::string_view value = os::trim(std::string_view(line).substr(equals + 1));
            const bool is_quoted = value.starts_with('"') || value.starts_with('\'');
            value = is_quoted ? value.substr(1, value.rfind(value.front()) - 1)
                              : os::trim(value.substr(0, value.find(';')));
            text += key + ": " + problem::yaml_quote(value);
        }
        text += '\n';
    }
    return Yaml::parse(text, file);
}

/// Without its ini file, a package is DOMjudge's if it lacks what Kattis requires and has what only DOMjudge
/// reads.
bool looks_like_domjudges(const Import& import, const Yaml& document) {
    const fs::path required =
        import.first_of({"problem_statement", "statement", "input_validators", "input_format_validators"});
    if (document.find("problem_format_version") != nullptr || !required.empty()) return false;
    if (!import.first_of({"problem.pdf", "problem.html", "problem.txt", "submissions.json"}).empty() ||
        std::ranges::count(words_of(document.find("validation")), "multi-pass") > 0)
        return true;
    return std::ranges::any_of(import.entries("submissions"), [&](const fs::path& folder) {
        return std::ranges::any_of(kattis::programs_in(import, folder), [&](const fs::path& path) {
            return mentions(import.source(path), {"@EXPECTED_RESULTS@"});
        });
    });
}

double factor_in(const Yaml* value, double fallback) {
    if (value == nullptr) return fallback;
    if (value->number() <= 0 || value->number() > 1000)
        value->fail("'" + value->key() + "' must be positive and at most 1000", "write it like 2.5");
    return value->number();
}

void read_limits(const Package& package, const Yaml& document, const Yaml& ini) {
    Import& import = package.import;
    problem::Limits& limits = import.problem().limits;
    const auto limit = [&](const char* key) {
        const Yaml* all = document.find("limits");
        return all != nullptr ? all->find(key) : nullptr;
    };
    limits.memory = package.is_legacy && !package.is_domjudge ? mib(1024) : mib(2048);
    limits.output = mib(8);
    const Yaml* passes = limit("validation_passes");
    if (package.is_multi_pass) import.parts().most_passes = passes != nullptr ? passes_in(*passes) : 2;
    if (const Yaml file = import.yaml(".memlimit"); !file.is_null()) limits.memory = mebibytes_in(file);
    if (const Yaml* memory = limit("memory")) limits.memory = mebibytes_in(*memory);
    if (const Yaml* output = limit("output")) limits.output = mebibytes_in(*output);

    const Yaml file = import.yaml(".timelimit");
    for (const Yaml* time : {limit("time_limit"), ini.find("timelimit"), file.is_null() ? nullptr : &file}) {
        if (time == nullptr) continue;
        limits.time = seconds_in(*time);
        return;
    }
    if (package.is_domjudge) {
        limits.time = std::chrono::seconds(10);
        import.note("the package states no time limit, so DOMjudge's default is 10 s");
        return;
    }
    problem::TimeLimitRule rule{.multiplier = factor_in(limit("time_multiplier"), package.is_legacy ? 5 : 2)};
    if (const Yaml* multipliers = limit("time_multipliers"))
        rule.multiplier = factor_in(multipliers->find("ac_to_time_limit"), rule.multiplier);
    if (const Yaml* resolution = limit("time_resolution")) rule.resolution = seconds_in(*resolution);
    import.problem().pending.time_limit = rule;
}

/// The argument of \problemname, or the plain name that a comment gives beside it.
std::string title_in(const fs::path& statement) {
    const std::string text = os::decode_text(os::read_file(statement, kib(16)));
    for (const std::string_view mark : {"plainproblemname:", "\\problemname{"}) {
        const std::size_t start = text.find(mark);
        if (start == std::string::npos) continue;
        const std::string line =
            text.substr(start + mark.size(), text.find('\n', start) - start - mark.size());
        return std::string(os::trim(mark.ends_with('{') ? line.substr(0, line.rfind('}')) : line));
    }
    return "";
}

void read_statements(Import& import) {
    Problem& problem = import.problem();
    std::vector<fs::path> files = import.entries(import.first_of({"statement", "problem_statement"}));
    for (const fs::path& file : import.entries(".")) files.push_back(file);
    for (const std::string extension : {"tex", "md", "pdf", "html", "txt"}) {
        for (const fs::path& file : files) {
            const std::vector<std::string> parts = os::split(file.filename().string(), ".");
            if (parts.size() < 2 || parts.size() > 3 || parts.front() != "problem" ||
                parts.back() != extension || !fs::is_regular_file(file)) {
                continue;
            }
            const std::string language = parts.size() == 3 ? parts[1] : "en";
            problem.statements.try_emplace(language, import.path(file));
            const std::string title = extension == "tex" ? title_in(file) : "";
            if (!title.empty()) problem.names.try_emplace(language, title);
        }
    }
}

void read_names(const Yaml* name, Problem& problem) {
    if (name == nullptr) return;
    if (!name->is_map()) {
        problem.names["en"] = name->text();
        return;
    }
    for (const Yaml& entry : name->entries()) problem.names[entry.key()] = entry.text();
}

}  // namespace

std::string Package::with_constants(std::string text) const {
    for (const auto& [name, value] : constants) {
        text = os::replace_all(text, name, value.substr(0, 1000));
        if (Bytes(text.size()) > mib(32))
            throw InputError(import.root() / "problem.yaml", 0, "the constants expand past 32 MiB",
                             "use fewer");
    }
    return text;
}

void read_kattis(Import& import) {
    Problem& problem = import.problem();
    const Yaml document = import.yaml("problem.yaml");
    const Yaml ini = read_ini(import);
    Package package{.import = import, .is_domjudge = !ini.file().empty()};
    if (!package.is_domjudge && looks_like_domjudges(import, document)) {
        package.is_domjudge = true;
        import.note(
            "the package is read as DOMjudge's; for Kattis's rules, add 'problem_format_version: legacy' to "
            "problem.yaml");
    }
    problem.format = package.is_domjudge ? "domjudge" : "kattis";
    problem.preferred_languages = {"pypy"};
    read_settings(document, package);
    read_limits(package, document, ini);
    read_statements(import);
    if (!package.constants.empty() && !problem.statements.empty())
        import.note("constants are filled into programs and arguments, but not into statements");
    read_names(ini.find("name"), problem);
    read_names(document.find("name"), problem);
    kattis::read_jury_programs(package);
    kattis::read_data(package, document);
    std::vector<problem::Source> timed = kattis::read_submissions(package);
    if (problem.pending.time_limit) problem.pending.time_limit->solutions = std::move(timed);
    import.assemble_task();
}

}  // namespace grader::formats
