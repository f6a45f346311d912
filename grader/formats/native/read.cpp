#include "formats/native/read.h"

#include <algorithm>
#include <map>

#include "formats/native/read_programs.h"
#include "formats/native/read_tree.h"
#include "formats/native/test_names.h"
#include "formats/package_path.h"
#include "os/file.h"
#include "os/text.h"
#include "problem/names.h"

namespace grader::formats {
namespace {

using problem::Problem;
using problem::Subtask;
using problem::TestIndex;
using problem::Yaml;

/// Adds the tests of folders to a problem. A folder that is named twice gives the same tests.
class TestFinder {
public:
    explicit TestFinder(Problem& problem) : problem_(problem) {}

    std::vector<TestIndex> add(const fs::path& folder, const std::string& group,
                               const problem::Origin& origin) {
        const auto [known, is_new] = by_folder_.try_emplace(folder);
        if (!is_new || !fs::is_directory(folder)) return known->second;
        for (const auto& [stem, files] : files_by_stem(folder, origin)) {
            if (files.input.empty()) continue;
            known->second.push_back(problem_.tests.size());
            problem_.tests.push_back(
                {.name = group + "/" + stem,
                 .input = files.input,
                 .answer = files.answer.empty() ? folder / (stem + ".ans") : files.answer});
        }
        return known->second;
    }

private:
    struct Files {
        fs::path input;
        fs::path answer;
    };

    [[nodiscard]] std::map<std::string, Files> files_by_stem(const fs::path& folder,
                                                             const problem::Origin& origin) const {
        std::map<std::string, Files> found;
        for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
            const fs::path& path = entry.path();
            const std::string extension = os::lower_case(path.extension().string());
            if (path.filename().string().starts_with('.') || (extension != ".in" && extension != ".ans"))
                continue;
            const auto name = [&] { return path.lexically_relative(problem_.root).string(); };
            if (entry.is_symlink()) existing_package_path(problem_.root, name(), origin);
            Files& files = found[path.stem().string()];
            fs::path& slot = extension == ".in" ? files.input : files.answer;
            if (!slot.empty()) {
                throw InputError(origin.file, origin.line,
                                 name() + " and " + slot.filename().string() + " differ only in case",
                                 "remove or rename one of them");
            }
            slot = path;
        }
        return found;
    }

    Problem& problem_;
    std::map<fs::path, std::vector<TestIndex>> by_folder_;
};

void require_format_1(const Yaml& document) {
    const Yaml* format = document.find("format");
    if (format == nullptr) document.fail("the key 'format' is missing", "start the file with 'format: 1'");
    if (format->integer() != 1) {
        format->fail("format " + format->text() + " is unknown to this version of the grader",
                     "write 'format: 1', or upgrade the grader");
    }
}

/// One value, taken as English, or a map from language code to value.
std::map<std::string, Yaml> by_language(const Yaml& value) {
    if (!value.is_map()) return {{"en", value}};
    std::map<std::string, Yaml> values;
    for (const Yaml& entry : value.entries()) values.emplace(entry.key(), entry);
    return values;
}

problem::Limits read_limits(const Yaml& value) {
    value.allow_keys({"time", "memory", "output"});
    problem::Limits limits{.time = value.at("time").duration(), .memory = value.at("memory").bytes()};
    if (const Yaml* output = value.find("output")) limits.output = output->bytes();
    return limits;
}

std::string plain_name(const Yaml& value) {
    const std::string& name = value.text();
    if (name.empty() || name == "." || name == ".." || name.find_first_of("/\\") != std::string::npos ||
        os::excerpt(name, 200) != name) {
        value.fail("'" + os::excerpt(name) + "' cannot be used as a name",
                   "write up to 200 bytes without slashes or control characters");
    }
    return name;
}

problem::NamedFiles read_named_files(const Yaml& value) {
    problem::NamedFiles files;
    value.allow_keys({"input", "output"});
    if (const Yaml* input = value.find("input")) files.input = plain_name(*input);
    if (const Yaml* output = value.find("output")) files.output = plain_name(*output);
    if (!files.input.empty() && files.input == files.output) {
        value.fail("input and output are the same file", "give them different names");
    }
    return files;
}

Subtask read_subtask(const Yaml& value, const Problem& problem, TestFinder& finder) {
    value.allow_keys(
        {"name", "points", "tests", "includes", "constraints", "validator_arguments", "scoring"});
    Subtask subtask{.name = plain_name(value.at("name")),
                    .points = value.at("points").number(),
                    .origin = origin_of(value)};
    if (std::ranges::count(problem.subtasks, subtask.name, &Subtask::name) > 0) {
        value.fail("two subtasks are named '" + subtask.name + "'", "rename one of them");
    }
    if (subtask.points < 0 || subtask.points > 1e9) {
        value.at("points").fail("points must lie between 0 and 1000000000",
                                "write what the subtask is worth");
    }
    if (const Yaml* scoring = value.find("scoring")) {
        subtask.scoring = static_cast<problem::Scoring>(scoring->choice(problem::scoring_names));
    }
    if (const Yaml* includes = value.find("includes")) subtask.includes = includes->texts();
    if (const Yaml* constraints = value.find("constraints")) {
        for (const Yaml& bound : constraints->entries())
            subtask.constraints.emplace_back(bound.key(), bound.text());
    }
    if (const Yaml* arguments = value.find("validator_arguments"))
        subtask.validator_arguments = arguments->texts();
    if (subtask.includes.empty() || value.find("tests") != nullptr) {
        const Yaml& tests = value.at("tests");
        subtask.folder = package_path(problem.root, tests.text(), origin_of(tests));
        subtask.own_tests = finder.add(subtask.folder, subtask.name, origin_of(tests));
    }
    return subtask;
}

void read_tests(const Yaml& document, Problem& problem) {
    const Yaml& subtasks = document.at("subtasks");
    if (subtasks.items().empty()) {
        subtasks.fail("there are no subtasks",
                      "add one, like '- {name: all, points: 100, tests: testdata/all}'");
    }
    TestFinder finder(problem);
    if (const Yaml* samples = document.find("samples")) {
        const bool name_is_taken = std::ranges::any_of(
            subtasks.items(), [](const Yaml& item) { return item.text_or("name") == "sample"; });
        problem.samples_origin = origin_of(*samples);
        problem.samples_folder = package_path(problem.root, samples->text(), problem.samples_origin);
        problem.samples =
            finder.add(problem.samples_folder, name_is_taken ? "(sample)" : "sample", problem.samples_origin);
    }
    for (const Yaml& item : subtasks.items()) problem.subtasks.push_back(read_subtask(item, problem, finder));
    problem::resolve_includes(problem);
}

void apply_test_settings(const Yaml& value, problem::Test& test) {
    value.allow_keys({"weight", "full_points", "checker_arguments"});
    if (const Yaml* weight = value.find("weight")) {
        test.weight = weight->number();
        if (test.weight < 0) weight->fail("a weight cannot be negative", "write the test's share, such as 2");
    }
    if (const Yaml* points = value.find("full_points")) test.full_points = read_full_points(*points);
    if (const Yaml* arguments = value.find("checker_arguments")) test.checker_arguments = arguments->texts();
}

void read_test_settings(const Yaml& settings, Problem& problem) {
    const TestNames names(problem);
    for (const Yaml& entry : settings.entries()) {
        for (const TestIndex index : names.find(entry.key(), entry))
            apply_test_settings(entry, problem.tests[index]);
    }
}

/// A subtask would take an unscaled score for a fraction of its points.
void require_scaled_scores(const Yaml& document, const Problem& problem) {
    const auto unscaled = std::ranges::find(problem.tests, problem::unscaled, &problem::Test::full_points);
    if (unscaled == problem.tests.end()) return;
    document.fail("the test " + unscaled->name +
                      " has 'full_points: unscaled', and there is no 'score_tree' to judge its points",
                  "write what a perfect output gets");
}

}  // namespace

Problem read_native(const fs::path& root) {
    const Yaml document = Yaml::load(root / "problem.yaml");
    if (document.find("format") != nullptr) require_format_1(document);
    document.allow_keys({"format",
                         "name",
                         "limits",
                         "files",
                         "checker",
                         "interactor",
                         "validator",
                         "jury_main",
                         "samples",
                         "subtasks",
                         "solutions",
                         "plan",
                         "statement",
                         "editorial",
                         "sample_validator_arguments",
                         "test_settings",
                         "preferred_languages",
                         "passes",
                         "pipes",
                         "score_tree"});
    require_format_1(document);
    const auto existing = [&](const Yaml& path) {
        return existing_package_path(root, path.text(), origin_of(path));
    };

    Problem problem{.root = root, .limits = read_limits(document.at("limits"))};
    for (const auto& [language, name] : by_language(document.at("name")))
        problem.names[language] = name.text();
    problem.tests_are_text = true;
    const Yaml* files = document.find("files");
    read_tests(document, problem);
    read_jury_programs(document, files != nullptr ? read_named_files(*files) : problem::NamedFiles(),
                       problem);
    if (const Yaml* settings = document.find("test_settings")) read_test_settings(*settings, problem);
    if (const Yaml* arguments = document.find("sample_validator_arguments"))
        problem.sample_validator_arguments = arguments->texts();
    if (const Yaml* languages = document.find("preferred_languages"))
        problem.preferred_languages = languages->texts();
    if (const Yaml* tree = document.find("score_tree")) {
        problem.score_tree = read_score_tree(*tree, problem);
    } else {
        require_scaled_scores(document, problem);
    }
    read_solutions(document, problem);
    if (const Yaml* plan = document.find("plan")) problem.plan = existing(*plan);
    if (const Yaml* editorial = document.find("editorial")) problem.editorial = existing(*editorial);
    if (const Yaml* statement = document.find("statement")) {
        for (const auto& [language, path] : by_language(*statement))
            problem.statements[language] = existing(path);
    }
    return problem;
}

void read_native(Import& import) {
    import.problem() = read_native(fs::path(import.root()));
}

bool is_native(const fs::path& folder) {
    const Import import(folder);
    const problem::Yaml document = import.yaml("problem.yaml");
    if (document.is_map() && (document.find("format") != nullptr || document.find("subtasks") != nullptr))
        return true;
    return import.first_of({"data", "submissions", "problem_statement", "domjudge-problem.ini"}).empty();
}

}  // namespace grader::formats
