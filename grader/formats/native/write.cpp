// Writes format 1. Files keep their paths where they can, so that includes, plans and figures still resolve.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/native/write_tree.h"
#include "formats/writing/publish.h"
#include "formats/writing/writers.h"
#include "os/file.h"
#include "os/text.h"
#include "problem/bounds.h"
#include "problem/names.h"
#include "problem/task_parts.h"
#include "problem/yaml.h"

namespace grader::formats {
namespace {

using problem::SourceFile;
using problem::Subtask;
using problem::TestIndex;
using problem::yaml_quote;
using Words = std::vector<std::string>;

std::string flow_map(const Words& entries) {
    return "{" + os::join(entries, ", ") + "}";
}

std::string verdict_list(const std::vector<Verdict>& verdicts) {
    Words names;
    for (const Verdict verdict : verdicts) names.push_back(to_string(verdict));
    return names.size() == 1 ? names[0] : "[" + os::join(names, ", ") + "]";
}

std::string size_text(Bytes size) {
    return mib(size.whole_mib()) == size ? fmt::format("{}MiB", size.whole_mib())
                                         : fmt::format("{}B", size.count());
}

std::string full_points_text(problem::FullPoints points) {
    if (points == problem::unscaled) return "unscaled";
    return points == problem::unscored ? "unscored" : fmt::format("{}", *points.points());
}

std::string comparer_text(const problem::Comparer& rules) {
    Words keys{"compare: " + problem::name_of(rules.layout, problem::layout_names)};
    // With a point, which YAML 1.1 needs to see a number.
    const auto real = [](double value) { return fmt::format("{:#}", value); };
    if (rules.ignore_case) keys.emplace_back("ignore_case: true");
    if (rules.absolute_tolerance) keys.push_back("absolute_tolerance: " + real(*rules.absolute_tolerance));
    if (rules.relative_tolerance) keys.push_back("relative_tolerance: " + real(*rules.relative_tolerance));
    if (!rules.exact_integers) keys.emplace_back("exact_integers: false");
    return flow_map(keys);
}

std::string language_limits_text(const problem::Problem& problem) {
    Words languages;
    for (const auto& [language, limits] : problem.language_limits) {
        Words keys;
        if (limits.time) keys.push_back("time: " + seconds_text(*limits.time) + "s");
        if (limits.time_factor != 1) keys.push_back(fmt::format("time_factor: {}", limits.time_factor));
        if (limits.memory) keys.push_back("memory: " + size_text(*limits.memory));
        languages.push_back(yaml_quote(language) + ": " + flow_map(keys));
    }
    return languages.empty() ? "" : ", languages: " + flow_map(languages);
}

/// The keys that name no file. Those at their defaults are left out, so that older releases can read the
/// rest.
std::string settings_text(const problem::Problem& problem) {
    std::string text;
    const auto add = [&](const std::string& key, const std::string& value) {
        if (!value.empty()) text += key + ": " + yaml_quote(value) + "\n";
    };
    const auto add_list = [&](const std::string& key, const Words& values) {
        if (!values.empty()) text += key + ": " + yaml_list(values) + "\n";
    };
    const problem::About& about = problem.about;
    add("short_name", about.short_name);
    add("id", about.id);
    add_list("authors", about.authors);
    add("source", about.source);
    add("source_url", about.source_url);
    add("license", about.license);
    add("rights_owner", about.rights_owner);
    add_list("keywords", about.keywords);
    add_list("preferred_languages", problem.preferred_languages);
    if (problem.macro != problem::Problem().macro) add("macro", problem.macro);
    if (problem.score_precision) text += fmt::format("score_precision: {}\n", *problem.score_precision);
    if (!problem.tests_are_text) text += "test_files: bytes\n";
    return text;
}

std::string range_text(const problem::PointRange& range) {
    return range.least == range.most ? fmt::format("{}", range.least)
                                     : fmt::format("[{}, {}]", range.least, range.most);
}

class NativeWriter {
public:
    explicit NativeWriter(Draft& draft)
        : draft_(draft), problem_(draft.problem), is_native_(problem_.format == "native") {
        Words taken;
        for (const Subtask& subtask : problem_.subtasks) {
            std::string name =
                os::replace_all(os::replace_all(os::excerpt(subtask.name, 150), "/", "-"), "\\", "-");
            while (name.empty() || name == "." || name == ".." || std::ranges::count(taken, name) > 0)
                name += "_";
            taken.push_back(names_[subtask.name] = name);
        }
    }

    void write() {
        const problem::Limits& limits = problem_.limits;
        Words names;
        for (const auto& [language, name] : problem_.names)
            names.push_back(yaml_quote(language) + ": " + yaml_quote(name));
        text_ = fmt::format("format: 1\nname: {}\nlimits: {{time: {}s, memory: {}, output: {}{}}}\n",
                            names.empty() ? yaml_quote(problem_.title()) : flow_map(names),
                            seconds_text(limits.time), size_text(limits.memory), size_text(limits.output),
                            language_limits_text(problem_));
        text_ += settings_text(problem_);
        Words files;
        const problem::NamedFiles named = named_files_of(problem_.task);
        if (!named.input.empty()) files.push_back("input: " + yaml_quote(named.input));
        if (!named.output.empty()) files.push_back("output: " + yaml_quote(named.output));
        if (!files.empty()) text_ += "files: " + flow_map(files) + "\n";
        write_documents();
        write_cases();
        write_jury_programs();
        write_tests();
        write_score_tree();
        write_solutions();
        draft_.add_text("problem.yaml", text_);
    }

private:
    /// Its path from the package's top; empty when it was made elsewhere or its name is one of ours.
    [[nodiscard]] std::string own_path(const fs::path& file) const {
        const std::string path = file.lexically_relative(problem_.root);
        return os::is_within(file, problem_.root) && path != "problem.yaml" && path != manifest_name ? path
                                                                                                     : "";
    }

    void copy(const std::string& path, const fs::path& file) {
        const bool is_executable =
            (fs::status(file).permissions() & fs::perms::owner_exec) != fs::perms::none;
        draft_.add(path, {.parts = {file}, .is_executable = is_executable});
    }

    /// With the files that it names, such as figures or generators.
    std::string add_document(const fs::path& file) {
        const std::string path =
            own_path(file).empty() ? draft_.unused_path("statement/" + file.stem().string(), file.extension())
                                   : own_path(file);
        draft_.add_copy(path, file);
        for (const fs::path& named : files_named_in(problem_, file)) {
            for (const SourceFile& part :
                 problem::package_source(problem::Bounds(problem_.root, problem_.trusted), named).files) {
                if (!own_path(part.path).empty()) copy(own_path(part.path), part.path);
            }
        }
        return yaml_quote(path);
    }

    void write_documents() {
        Words statements;
        for (const auto& [language, file] : problem_.statements)
            statements.push_back(yaml_quote(language) + ": " + add_document(file));
        if (!statements.empty()) text_ += "statement: " + flow_map(statements) + "\n";
        if (!problem_.editorial.empty()) text_ += "editorial: " + add_document(problem_.editorial) + "\n";
        if (!problem_.plan.empty()) {
            text_ += "plan: " + add_document(problem_.plan) + "\n";
            const fs::path lock = problem_.plan_lock();
            if (fs::is_regular_file(fs::symlink_status(lock))) draft_.add_copy(own_path(lock), lock);
        }
        if (!problem_.about.attachments.empty())
            text_ += "attachments: " + add_named_files(problem_.about.attachments, "attachments") + "\n";
    }

    /// Files that keep their names: where they lie if that can be, or else in a new folder.
    std::string add_named_files(const std::vector<SourceFile>& files, const std::string& stem) {
        const bool stays = std::ranges::all_of(files, [&](const SourceFile& file) {
            return !own_path(file.path).empty() && file.path.filename() == file.name;
        });
        const std::string folder = draft_.unused_path(stem, "");
        Words paths;
        for (const SourceFile& file : files)
            copy(paths.emplace_back(stays ? own_path(file.path) : folder + "/" + file.name), file.path);
        return stays ? yaml_list(paths) : yaml_quote(folder);
    }

    void write_cases() {
        const problem::JuryCases& cases = problem_.jury_cases;
        if (cases.validator.empty() && cases.checker.empty()) return;
        const std::string folder = draft_.unused_path("cases", "");
        text_ += "cases: " + yaml_quote(folder) + "\n";
        const auto new_path = [&](bool is_valid, const std::string& kind, const std::string& name,
                                  const char* extension) {
            return fs::path(
                draft_.unused_path(fmt::format("{}/{}valid_{}/{}", folder, is_valid ? "" : "in", kind,
                                               safe_name(name.substr(name.rfind('/') + 1), "case")),
                                   extension));
        };
        for (const problem::ValidatorCase& each : cases.validator) {
            const std::string subtask = names_.contains(each.subtask) ? "/" + names_.at(each.subtask) : "";
            draft_.add_copy(new_path(each.is_valid, "input" + subtask, each.name, ".in"), each.input);
        }
        for (const problem::CheckerCase& each : cases.checker) {
            fs::path path = new_path(each.is_accepted, "output", each.name, ".out");
            draft_.add_copy(path, each.output);
            draft_.add_copy(path.replace_extension(".in"), each.input);
            draft_.add_copy(path.replace_extension(".ans"), each.answer);
            if (each.score)
                draft_.add_text(path.replace_extension(".score"), fmt::format("{}\n", *each.score));
        }
    }

    /// Returns the paths of those that are not found by following includes.
    Words add_files(const std::vector<SourceFile>& files, const std::string& name) {
        const bool stays = std::ranges::all_of(files, [&](const SourceFile& file) {
            const std::string path = file.path;
            const std::string first = files[0].path;
            return !own_path(file.path).empty() && path.ends_with("/" + file.name) &&
                   first.ends_with(files[0].name) &&
                   path.substr(0, path.size() - file.name.size()) ==
                       first.substr(0, first.size() - files[0].name.size());
        });
        const std::string folder =
            draft_.unused_path("programs/" + safe_name(fs::path(name).stem().string(), "program"), "");
        Words paths;
        for (const SourceFile& file : files) {
            const std::string path = stays ? own_path(file.path) : folder + "/" + file.name;
            copy(path, file.path);
            if (!file.is_included || file.name.ends_with(".py") || file.name.ends_with(".pas"))
                paths.push_back(path);
        }
        return paths;
    }

    Words source_keys(const problem::Source& source, std::string* path = nullptr) {
        const Words paths = add_files(source.files, source.name);
        Words keys{"file: " + yaml_quote(paths.front())};
        if (paths.size() > 1) keys.push_back("extra_files: " + yaml_list({paths.begin() + 1, paths.end()}));
        if (!source.language.empty()) keys.push_back("language: " + yaml_quote(source.language));
        if (path != nullptr && paths.size() == 1) *path = paths.front();
        return keys;
    }

    std::string program_text(const problem::JuryProgram& program, const Words& more = {}) {
        Words keys = source_keys(program.source);
        keys.insert(keys.end(), more.begin(), more.end());
        if (program.protocol != problem::Protocol::testlib)
            keys.push_back("protocol: " + problem::name_of(program.protocol, problem::protocol_names));
        if (!program.arguments.empty()) keys.push_back("arguments: " + yaml_list(program.arguments));
        return flow_map(keys);
    }

    void write_jury_programs() {
        const problem::TaskParts parts = parts_of(problem_.task);
        const auto* checker = std::get_if<problem::JuryProgram>(&parts.checker);
        text_ += "\n";
        if (parts.kind != problem::TaskParts::Named::none)
            text_ += "kind: " + kind_name(problem_.task) + "\n";
        if (checker != nullptr) text_ += "checker: " + program_text(*checker) + "\n";
        if (const problem::Comparer* comparer = comparer_of(problem_.task))
            text_ += "checker: " + comparer_text(*comparer) + "\n";
        if (parts.processes > 1) text_ += fmt::format("processes: {}\n", parts.processes);
        if (parts.interactor) text_ += "interactor: " + program_text(*parts.interactor) + "\n";
        if (parts.pipes != problem::Pipes::standard)
            text_ += "pipes: " + problem::name_of(parts.pipes, problem::pipes_names) + "\n";
        if (parts.most_passes > 1) text_ += fmt::format("passes: {}\n", parts.most_passes);
        if (!problem_.validators.empty()) text_ += "validator:\n";
        for (const problem::Validator& validator : problem_.validators) {
            Words subtasks;
            for (const std::string& name : validator.subtasks)
                subtasks.push_back(names_.contains(name) ? names_.at(name) : name);
            text_ += "  - " +
                     program_text(validator,
                                  subtasks.empty() ? Words() : Words{"subtasks: " + yaml_list(subtasks)}) +
                     "\n";
        }
        if (!problem_.jury_mains.empty()) text_ += "jury_main:\n";
        for (const auto& [language, main] : problem_.jury_mains) {
            std::vector<SourceFile> files = main.files;
            const fs::path folder = main.folder();
            for (SourceFile& file : files) file = {fs::path(file.name).lexically_relative(folder), file.path};
            Words keys{"files: " + yaml_list(add_files(files, "main-" + language))};
            if (!folder.empty()) keys.push_back("folder: " + yaml_quote(folder.string()));
            if (!main.submission_name.empty())
                keys.push_back("submission: " + yaml_quote(main.submission_name));
            if (!main.starts_program) keys.emplace_back("starts_program: false");
            text_ += "  " + yaml_quote(language) + ": " + flow_map(keys) + "\n";
        }
    }

    /// Writes tests to a folder, and notes those of their settings that are not the defaults.
    std::string add_tests(const std::vector<TestIndex>& tests, const fs::path& own_folder,
                          WrittenFolder& written) {
        const std::string& group = written.name;
        written.tests = tests;
        const bool stays = is_native_ && !own_path(own_folder).empty();
        const std::string folder =
            stays ? own_path(own_folder) : draft_.unused_path("testdata/" + safe_name(group, "group"), "");
        Words stems;
        for (const TestIndex index : tests)
            stems.push_back(stays ? own_name(problem_.tests[index])
                                  : safe_name(own_name(problem_.tests[index]), "test"));
        if (!stays) stems = in_sorting_order(stems);
        for (std::size_t position = 0; position < tests.size(); ++position) {
            const problem::Test& test = problem_.tests[tests[position]];
            const std::string stem = (folder == "." ? "" : folder + "/") + stems[position];
            const bool is_new = !draft_.files.contains(stem + ".in");
            draft_.add_test(tests[position], stem + ".in", stem + ".ans");
            // A folder that is named twice gives its tests the names of the first.
            const std::string& name =
                test_names_.try_emplace(stem, group + "/" + stems[position]).first->second;
            written.test_names[tests[position]] = name;
            Words keys;
            if (test.weight != 1) keys.push_back(fmt::format("weight: {}", test.weight));
            if (test.full_points != 1) keys.push_back("full_points: " + full_points_text(test.full_points));
            if (!test.checker_arguments.empty())
                keys.push_back("checker_arguments: " + yaml_list(test.checker_arguments));
            if (test.takes != problem::Test::Takes::either)
                keys.push_back("takes: " + problem::name_of(test.takes, problem::takes_names));
            if (!test.output_name.empty()) keys.push_back("output_name: " + yaml_quote(test.output_name));
            if (!test.interaction.empty() && &tests == &problem_.samples)
                draft_.add_copy(stem + ".interaction", test.interaction);
            if (is_new && !keys.empty()) settings_ += "  " + yaml_quote(name) + ": " + flow_map(keys) + "\n";
        }
        return folder;
    }

    /// Only if it has them all, since then it can include them.
    bool take_out_samples(std::vector<TestIndex>& tests) const {
        std::vector<TestIndex> rest = tests;
        const std::size_t count =
            std::erase_if(rest, [&](TestIndex test) { return problem_.is_sample(test); });
        if (count == 0 || count != problem_.samples.size()) return false;
        tests = rest;
        return true;
    }

    void add_lone_interactions(const fs::path& folder) {
        for (const fs::path& file : problem_.lone_interactions) {
            std::string stem = (folder / safe_name(file.stem().string(), "sample")).lexically_normal();
            while (draft_.files.contains(stem + ".in") || draft_.files.contains(stem + ".interaction"))
                stem += "_";
            draft_.add_copy(stem + ".interaction", file);
        }
    }

    void write_tests() {
        WrittenFolder samples{names_.contains("sample") ? "(sample)" : "sample"};
        if (!problem_.samples.empty() || !problem_.lone_interactions.empty()) {
            const std::string folder = add_tests(problem_.samples, problem_.samples_folder, samples);
            text_ += "samples: " + yaml_quote(folder) + "\n";
            add_lone_interactions(folder);
        }
        if (!problem_.sample_validator_arguments.empty()) {
            text_ += "sample_validator_arguments: " + yaml_list(problem_.sample_validator_arguments) + "\n";
        }
        text_ += "\nsubtasks:\n";
        for (const Subtask& subtask : problem_.subtasks) {
            const std::string& name = names_.at(subtask.name);
            text_ += fmt::format("  - name: {}\n    points: {}\n", yaml_quote(name), subtask.points);
            if (subtask.scoring == problem::Scoring::sum) text_ += "    scoring: sum\n";
            Words includes;
            std::vector<TestIndex> own = subtask.own_tests;
            if (!is_native_ && !names_.contains("samples") && take_out_samples(own))
                includes.emplace_back("samples");
            folders_.push_back({name});
            if (!own.empty())
                text_ += "    tests: " + yaml_quote(add_tests(own, subtask.folder, folders_.back())) + "\n";
            for (const std::string& other : subtask.includes)
                includes.push_back(names_.contains(other) ? names_.at(other) : other);
            if (!includes.empty()) text_ += "    includes: " + yaml_list(includes) + "\n";
            Words bounds;
            for (const auto& [key, value] : subtask.constraints)
                bounds.push_back(yaml_quote(key) + ": " + yaml_quote(value));
            if (!bounds.empty()) text_ += "    constraints: " + flow_map(bounds) + "\n";
            if (!subtask.validator_arguments.empty())
                text_ += "    validator_arguments: " + yaml_list(subtask.validator_arguments) + "\n";
        }
        folders_.push_back(std::move(samples));
        if (!settings_.empty()) text_ += "\ntest_settings:\n" + settings_;
    }

    void write_score_tree() {
        const std::optional<problem::ScoreTree>& tree = problem_.score_tree;
        if (!tree) return;
        text_ += fmt::format("\nscore_tree:\n  max_score: {}\n", tree->max_score);
        if (tree->grader) text_ += "  grader: " + flow_map(source_keys(*tree->grader)) + "\n";
        text_ += "  groups:\n" + score_groups_text(*tree, folders_);
    }

    void write_solutions() {
        if (!problem_.solutions.empty()) text_ += "\nsolutions:\n";
        for (std::size_t index = 0; index < problem_.solutions.size(); ++index) {
            const problem::Solution& solution = problem_.solutions[index];
            std::string path;
            Words keys = solution.source.files.empty() ? Words() : source_keys(solution.source, &path);
            if (!solution.outputs.empty()) {
                keys.push_back(
                    "outputs: " +
                    add_named_files(
                        solution.outputs,
                        "outputs/" + safe_name(fs::path(solution.source.name).stem().string(), "solution")));
            } else if (!path.empty()) {
                draft_.result.solutions[index] = path;
            }
            if (solution.reference) keys.emplace_back("reference: true");
            if (solution.score) keys.push_back(fmt::format("score: {}", *solution.score));
            if (const auto& range = solution.score_range; range && !solution.score)
                keys.push_back(fmt::format("score: [{}, {}]", range->least, range->most));
            if (!solution.verdicts.empty()) keys.push_back("verdict: " + verdict_list(solution.verdicts));
            if (!solution.required.empty()) keys.push_back("required: " + verdict_list(solution.required));
            if (solution.is_judged_as_a_whole) keys.emplace_back("judged_as_a_whole: true");
            add_by_subtask("expect", solution.expect, verdict_list, keys);
            add_by_subtask("required_in", solution.required_in, verdict_list, keys);
            add_by_subtask("points", solution.subtask_points, range_text, keys);
            text_ += "  - " + flow_map(keys) + "\n";
        }
    }

    template <typename Value>
    void add_by_subtask(const std::string& key, const std::map<std::string, Value>& values,
                        std::string (*text_of)(const Value&), Words& keys) const {
        Words entries;
        for (const auto& [name, value] : values) {
            if (names_.contains(name)) entries.push_back(yaml_quote(names_.at(name)) + ": " + text_of(value));
        }
        if (!entries.empty()) keys.push_back(key + ": " + flow_map(entries));
    }

    Draft& draft_;
    const problem::Problem& problem_;
    bool is_native_;
    std::map<std::string, std::string> names_;       ///< Subtasks' names, as format 1 allows them.
    std::map<std::string, std::string> test_names_;  ///< By path, without the extension.
    std::vector<WrittenFolder> folders_;
    std::string text_;
    std::string settings_;
};

}  // namespace

void write_native(Draft& draft) {
    NativeWriter(draft).write();
}

}  // namespace grader::formats
