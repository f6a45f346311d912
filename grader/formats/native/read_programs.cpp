#include "formats/native/read_programs.h"

#include <algorithm>

#include "formats/import.h"
#include "formats/package_path.h"
#include "os/file.h"
#include "problem/names.h"
#include "problem/task_parts.h"

namespace grader::formats {
namespace {

using problem::Problem;
using problem::Yaml;

/// Adds further sources, and names all files anew from the nearest folder that holds them all.
void add_extra_files(const Yaml& names, const Problem& problem, problem::Source& source) {
    for (const std::string& name : names.texts()) {
        const fs::path path = existing_package_path(problem.root, name, origin_of(names));
        for (const problem::SourceFile& file : problem::package_source(problem.root, path).files) {
            if (std::ranges::count(source.files, file.path, &problem::SourceFile::path) == 0)
                source.files.push_back(file);
        }
    }
    std::vector<fs::path> paths;
    for (const problem::SourceFile& file : source.files) paths.push_back(file.path);
    const fs::path base = os::common_folder(paths);
    for (problem::SourceFile& file : source.files) file.name = file.path.lexically_relative(base);
}

problem::JuryProgram read_jury_program(const Yaml& value, Problem& problem) {
    if (!value.is_map()) return {.source = read_source(value, problem)};
    value.allow_keys({"file", "extra_files", "language", "protocol", "arguments", "full_points"});
    problem::JuryProgram program{.source = read_source(value, problem)};
    if (const Yaml* protocol = value.find("protocol")) {
        program.protocol = static_cast<problem::Protocol>(protocol->choice(problem::protocol_names));
    }
    if (const Yaml* arguments = value.find("arguments")) program.arguments = arguments->texts();
    if (const Yaml* points = value.find("full_points")) {
        const problem::FullPoints full_points = read_full_points(*points);
        for (problem::Test& test : problem.tests) test.full_points = full_points;
    }
    return program;
}

std::optional<double> read_tolerance(const Yaml& comparer, std::string_view key) {
    const Yaml* value = comparer.find(key);
    if (value == nullptr) value = comparer.find("tolerance");
    if (value == nullptr) return std::nullopt;
    if (value->number() < 0) value->fail("a tolerance cannot be negative", "write it like 1e-6");
    return value->number();
}

problem::Comparer read_comparer(const Yaml& value) {
    value.allow_keys({"compare", "ignore_case", "tolerance", "absolute_tolerance", "relative_tolerance",
                      "exact_integers"});
    problem::Comparer comparer;
    const Yaml& kind = value.at("compare");
    std::vector<std::string> kinds = problem::layout_names;
    const std::size_t floats = kinds.size();
    kinds.emplace_back("floats");
    const std::size_t layout = kind.choice(kinds);
    if (layout != floats) comparer.layout = static_cast<problem::Comparer::Layout>(layout);
    comparer.absolute_tolerance = read_tolerance(value, "absolute_tolerance");
    comparer.relative_tolerance = read_tolerance(value, "relative_tolerance");
    if (layout == floats && !comparer.absolute_tolerance && !comparer.relative_tolerance) {
        kind.fail("comparing floats needs a tolerance", "add 'tolerance: 1e-6'");
    }
    if (const Yaml* flag = value.find("ignore_case")) comparer.ignore_case = flag->boolean();
    if (const Yaml* flag = value.find("exact_integers")) comparer.exact_integers = flag->boolean();
    return comparer;
}

/// The keys that only one protocol knows.
void read_protocol_settings(const Yaml& document, problem::TaskParts& parts) {
    const problem::JuryProgram* ruling = parts.ruling_program();
    const auto speaks = [&](problem::Protocol protocol) {
        return ruling != nullptr && ruling->protocol == protocol;
    };
    if (const Yaml* passes = document.find("passes")) {
        parts.most_passes = passes_in(*passes);
        if (!speaks(problem::Protocol::kattis))
            passes->fail("only a checker or interactor in Kattis's protocol can ask for another pass",
                         "give it 'protocol: kattis', or remove 'passes'");
    }
    if (const Yaml* pipes = document.find("pipes")) {
        parts.pipes = static_cast<problem::Pipes>(pipes->choice(problem::pipes_names));
        if (!parts.interactor || !speaks(problem::Protocol::cms))
            pipes->fail("only an interactor in CMS's protocol has a choice of pipes",
                        "give it 'protocol: cms', or remove 'pipes'");
    }
}

problem::JuryMain read_jury_main(const Yaml& value, const Problem& problem) {
    problem::JuryMain main;
    if (value.is_map()) {
        value.allow_keys({"files", "folder", "submission", "starts_program"});
        main.submission_name = value.text_or("submission");
        if (main.submission_name.find('/') != std::string::npos) {
            value.fail("'submission' must be a plain file name", "write it like solution.py");
        }
        if (const Yaml* flag = value.find("starts_program")) main.starts_program = flag->boolean();
    }
    const Yaml& files = value.is_map() ? value.at("files") : value;
    for (const std::string& name : files.texts()) {
        const fs::path path = existing_package_path(problem.root, name, origin_of(files));
        for (const problem::SourceFile& file : problem::package_source(problem.root, path).files) {
            if (std::ranges::count(main.files, file.path, &problem::SourceFile::path) == 0) {
                main.files.push_back(file);
            }
        }
    }
    if (main.files.empty())
        files.fail("'" + value.key() + "' lists no file", "list the jury's main file first");
    if (const Yaml* folder = value.is_map() ? value.find("folder") : nullptr) {
        const fs::path path = fs::path(folder->text()).lexically_normal();
        if (path.is_absolute() || !os::is_within(path, "."))
            folder->fail("'folder' must lie beneath the submission's", "write it like jury");
        for (problem::SourceFile& file : main.files) file.name = (path / file.name).lexically_normal();
    }
    return main;
}

std::vector<Verdict> read_verdicts(const Yaml& value) {
    std::vector<Verdict> verdicts;
    for (const Yaml& name : value.is_list() ? value.items() : std::vector{value}) {
        verdicts.push_back(
            static_cast<Verdict>(name.choice({"AC", "PARTIAL", "WA", "TLE", "MLE", "OLE", "RE", "CE"})));
    }
    return verdicts;
}

problem::Solution read_solution(const Yaml& value, const Problem& problem) {
    value.allow_keys({"file", "extra_files", "language", "reference", "score", "verdict", "expect"});
    problem::Solution solution{.source = read_source(value, problem)};
    if (const Yaml* reference = value.find("reference")) {
        solution.reference = reference->boolean();
        if (solution.reference && problem.reference() != nullptr) {
            reference->fail("two solutions are marked as the reference", "keep 'reference: true' on one");
        }
    }
    if (const Yaml* score = value.find("score")) solution.score = score->number();
    if (const Yaml* verdict = value.find("verdict")) solution.verdicts = read_verdicts(*verdict);
    if (const Yaml* expect = value.find("expect")) {
        std::vector<std::string> names;
        for (const problem::Subtask& subtask : problem.subtasks) names.push_back(subtask.name);
        expect->allow_keys(names);
        for (const Yaml& entry : expect->entries()) solution.expect[entry.key()] = read_verdicts(entry);
    }
    return solution;
}

}  // namespace

problem::Source read_source(const Yaml& value, const Problem& problem) {
    const Yaml& path = value.is_map() ? value.at("file") : value;
    problem::Source source = problem::package_source(
        problem.root, existing_package_path(problem.root, path.text(), origin_of(path)));
    if (value.is_map()) source.language = value.text_or("language");
    if (const Yaml* extra = value.is_map() ? value.find("extra_files") : nullptr)
        add_extra_files(*extra, problem, source);
    source.origin = origin_of(value);
    return source;
}

problem::FullPoints read_full_points(const Yaml& value) {
    if (value.text() == "unscaled") return problem::unscaled;
    if (value.text() == "unscored") return problem::unscored;
    if (value.number() <= 0) value.fail("'full_points' must be positive", "write what a perfect output gets");
    return value.number();
}

void read_jury_programs(const Yaml& document, const problem::NamedFiles& files, Problem& problem) {
    problem::TaskParts parts{.files = files};
    if (const Yaml* checker = document.find("checker")) {
        if (checker->is_map() && checker->find("file") == nullptr) {
            parts.checker = read_comparer(*checker);
        } else {
            parts.checker = read_jury_program(*checker, problem);
        }
    }
    if (const Yaml* interactor = document.find("interactor")) {
        if (!files.empty()) {
            interactor->fail("an interactive problem cannot have named files", "remove the key 'files'");
        }
        parts.interactor = read_jury_program(*interactor, problem);
    }
    read_protocol_settings(document, parts);
    const Yaml* checker = document.find("checker");
    problem.task = problem::make_task(parts, origin_of(checker != nullptr ? *checker : document));
    if (const Yaml* validator = document.find("validator")) {
        for (const Yaml& item : validator->is_list() ? validator->items() : std::vector{*validator}) {
            problem.validators.push_back({read_jury_program(item, problem)});
        }
    }
    if (const Yaml* mains = document.find("jury_main")) {
        for (const Yaml& entry : mains->entries()) {
            problem.jury_mains[entry.key()] = read_jury_main(entry, problem);
        }
    }
}

void read_solutions(const Yaml& document, Problem& problem) {
    if (const Yaml* solutions = document.find("solutions")) {
        for (const Yaml& item : solutions->items()) problem.solutions.push_back(read_solution(item, problem));
    }
}

}  // namespace grader::formats
