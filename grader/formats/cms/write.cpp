// Writes a task for CMS's italy_yaml loader.

#include <fmt/core.h>

#include <algorithm>

#include "formats/language_names.h"
#include "formats/writing/adapters.h"
#include "formats/writing/statement.h"
#include "formats/writing/writers.h"
#include "os/file.h"
#include "os/text.h"
#include "problem/yaml.h"

namespace grader::formats {
namespace {

using problem::TestIndex;
using problem::yaml_quote;

/// CMS names a submission's file after the task, so a name that a jury's main expects must be the task's.
std::string task_name(const Draft& draft) {
    std::set<std::string> names;
    for (const auto& [language, main] : draft.problem.jury_mains) {
        if (!main.submission_name.empty()) names.insert(fs::path(main.submission_name).stem());
        if (main.submission_name.empty() && is_python(language) && main.starts_program)
            names.insert("solution");
    }
    if (names.size() > 1) {
        draft.refuse("CMS gives submissions one name in all languages, and the jury's mains expect " +
                         os::join({names.begin(), names.end()}, " and "),
                     "give every 'submission' in 'jury_main' the same name before its extension");
    }
    return names.empty() ? draft.short_name() : *names.begin();
}

void write_graders(Draft& draft) {
    const std::string stem = interactor_of(draft.problem.task) != nullptr ? "sol/stub" : "sol/grader";
    for (const auto& [id, main] : draft.problem.jury_mains) {
        const judge::Language* language = draft.languages.find(id);
        if (language == nullptr || language->extensions.empty()) {
            draft.note_scores("the jury's main for the unknown language '" + id + "' is left out");
            continue;
        }
        std::set<std::string> headers;
        std::vector<problem::SourceFile> sources;
        for (const problem::SourceFile& file : main.files) {
            const std::string name = fs::path(file.name).filename();
            if (!name.ends_with(".h") && !name.ends_with("lib.pas")) {
                sources.push_back(file);
                continue;
            }
            headers.insert(name);
            draft.add_copy("sol/" + name, file.path);
        }
        if (!is_c_family(id) && (sources.size() != 1 || !main.starts_program)) {
            draft.refuse("in " + language->name + ", CMS takes one jury's file, which starts the program",
                         "join the files of 'jury_main'");
        }
        const std::string text =
            is_c_family(id) ? Inliner(headers).join(sources) : os::read_text(sources[0].path);
        if (!main.submission_name.empty() &&
            text.find("#include \"" + main.submission_name + "\"") != std::string::npos) {
            draft.refuse(
                "CMS links the jury's main with the submission, so it cannot include " + main.submission_name,
                "declare the submission's functions in a header instead");
        }
        draft.add_text(stem + language->extensions.front(), text);
        if (!is_c_family(id) && !main.folder().empty()) {
            draft.note_scores("the jury's main for " + id + " lay in the folder " + main.folder().string() +
                              ", and now lies beside the submission: check how it finds that");
        }
        if (id == "java" && fs::path(sources[0].name).stem() != fs::path(stem).filename()) {
            draft.note_setup("CMS starts the class " + fs::path(stem).filename().string() +
                             ", so rename the one in " + stem + ".java");
        }
        draft.note_setup("allow only the languages that have a " + stem + " file");
    }
}

void write_checker(Draft& draft) {
    if (compares_plainly(draft.problem, problem::Comparer::Layout::lines)) return;
    const JuryFile file = adapt_judging(draft, Convention::cms);
    const std::string path = interactor_of(draft.problem.task) != nullptr ? "check/manager" : "check/checker";
    const bool is_script = is_python(file.language);
    if (!is_script && file.executable.empty()) {
        draft.refuse("CMS needs its checker as one executable, which " + file.language + " does not give",
                     "write it in C, C++ or Python");
    }
    draft.add(path, {.head = is_script ? file.text : file.executable, .is_executable = true});
    if (!file.text.empty()) draft.add_text(path + file.extension, file.text);
    if (is_script) {
        draft.note_setup(path + " is a Python script, so the workers need python3 inside their sandbox");
    } else if (!file.text.empty()) {
        draft.note_setup(path + " is a static executable for this kind of processor; for another, build " +
                         path + file.extension + " statically");
    }
}

void write_tests(Draft& draft) {
    const problem::Problem& problem = draft.problem;
    for (TestIndex index = 0; index < problem.tests.size(); ++index) {
        const problem::Test& test = problem.tests[index];
        const std::string input = fmt::format("input/input{}.txt", index);
        draft.add_test(index, input, fmt::format("output/output{}.txt", index));
        if (interactor_of(problem.task) == nullptr) continue;
        draft.files[input] = {fmt::format("{}\n", fs::file_size(test.input)),
                              {test.input, test.answer},
                              std::string(draft.answer_padding[index], '\n')};
        draft.note_setup(
            "CMS gives a manager no answer file, so each input file holds the input's size, the input and "
            "the answer");
    }
    for (std::size_t position = 0; position < problem.samples.size(); ++position) {
        const problem::Test& test = problem.tests[problem.samples[position]];
        draft.add_copy(fmt::format("att/input{}.txt", position), test.input);
        draft.add_copy(fmt::format("att/output{}.txt", position), test.answer);
    }
}

/// A subtask names its tests by a pattern, which lets subtasks share them.
std::string score_parameters(const problem::Problem& problem) {
    std::string text;
    const auto add = [&](double points, const std::vector<TestIndex>& tests, const std::string& name) {
        std::vector<std::string> codenames;
        for (const TestIndex index : tests) codenames.push_back(fmt::format("{:03}", index));
        text += fmt::format("  - [{}, \"({})$\"]  # {}\n", format_points(points), os::join(codenames, "|"),
                            safe_name(name, "subtask"));
    };
    if (!problem.samples.empty()) add(0, problem.samples, "samples");
    for (const problem::Subtask& subtask : problem.subtasks) {
        if (!is_summed(problem, subtask)) {
            add(subtask.points, subtask.tests, subtask.name);
            continue;
        }
        const std::vector<double> shares = shares_of(problem, subtask);
        for (std::size_t index = 0; index < shares.size(); ++index)
            add(shares[index], {subtask.tests[index]}, subtask.name);
    }
    return text;
}

/// Returns the primary language.
std::string write_statements(Draft& draft) {
    std::vector<std::string> languages = statement_languages(draft.problem);
    if (languages.empty()) {
        draft.note_setup(
            "the package has no statement: add statement/statement.pdf, or import with --no-statement");
        return "en";
    }
    const std::string primary = languages.front();
    if (languages.size() == 1 || language_name(primary).empty()) {
        draft.add("statement/statement.pdf", statement_pdf(draft, primary));
        languages.erase(languages.begin());
    }
    for (const std::string& language : languages) {
        if (language_name(language).empty() || language_name(primary).empty()) {
            draft.note_omitted("the statement in '" + language + "', which CMS's loader has no name for");
        } else {
            draft.add("statement/" + language_name(language) + ".pdf", statement_pdf(draft, language));
        }
    }
    return primary;
}

void write_validators(Draft& draft) {
    const problem::Problem& problem = draft.problem;
    for (const problem::JuryProgram& validator : problem.validators) {
        GroupArguments groups;
        for (const problem::Subtask& subtask : problem.subtasks)
            groups[subtask.name] = validator_call(problem, validator, &subtask);
        if (const std::optional<JuryFile> file = adapt_validator(draft, validator, Convention::cms, groups)) {
            const std::string path = draft.unused_path("validator/validator", file->extension);
            draft.add_text(path, file->text);
            draft.note_omitted("validation, which CMS does not do; " + path +
                               " takes '--group SUBTASK' and an input on standard input");
        }
    }
}

}  // namespace

void write_cms(Draft& draft) {
    const problem::Problem& problem = draft.problem;
    draft.require_one_pass();
    const std::string name = task_name(draft);
    draft.zip_folder = safe_name(name, "task");
    write_graders(draft);
    const std::string language = write_statements(draft);
    write_checker(draft);
    write_validators(draft);
    write_tests(draft);
    for (std::size_t index = 0; index < problem.solutions.size(); ++index) {
        add_solution(draft, index, {"sol", problem.solutions[index].reference ? "solution" : ""});
    }
    note_lost_verdicts(draft);
    draft.note_omitted("the output limit of " + to_string(problem.limits.output) +
                       "; CMS has one for all tasks");
    draft.add_text(
        "task.yaml",
        fmt::format(
            "name: {}\ntitle: {}\nprimary_language: {}\ntime_limit: {}\nmemory_limit: {}\ninfile: "
            "{}\noutfile: {}\n{}"
            "token_mode: disabled\npublic_testcases: all\nscore_mode: max_subtask\nscore_precision: 6\n"
            "n_input: {}\nscore_type: GroupMin\nscore_type_parameters:\n{}",
            yaml_quote(name), yaml_quote(title_in(problem, language)), yaml_quote(language),
            seconds_text(problem.limits.time), draft.memory_mib(),
            yaml_quote(named_files_of(problem.task).input), yaml_quote(named_files_of(problem.task).output),
            interactor_of(problem.task) != nullptr ? "user_io: std_io\n" : "", problem.tests.size(),
            score_parameters(problem)));
}

}  // namespace grader::formats
