#include "formats/kattis/read_groups.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/package_path.h"
#include "os/text.h"

namespace grader::formats::kattis {
namespace {

using problem::Yaml;

constexpr std::size_t deepest = 16;
constexpr std::size_t most_entries = 5 * most_tests;

const std::vector<std::string> known_keys = os::split(
    "on_reject grading grader_flags accept_score reject_score range input_validator_flags "
    "output_validator_flags max_score score_aggregation require_pass input_validator_args "
    "output_validator_args "
    "scoring args full_feedback hint description input_visualizer_args output_visualizer_args");

class GroupReader {
public:
    explicit GroupReader(const Package& package) : package_(package), import_(package.import) {}

    Group read_top(const Yaml& document) {
        Group above;
        // Before testdata.yaml, these settings stood in problem.yaml.
        if (const Yaml* grading = document.find("grading"))
            above.settings = {std::make_shared<Yaml>(*grading)};
        Group data = with_settings("", settings_file("data"), above);
        for (const std::string name : {"sample", "secret"}) {
            Group group = read_folder(name, data);
            if (!group.members.empty()) data.members.push_back(std::move(group));
        }
        // DOMjudge's own first example has nothing but a sample.
        if (data.member("secret") == nullptr && (package_.is_scoring || data.members.empty()))
            no_tests("secret");
        return data;
    }

private:
    [[noreturn]] void no_tests(const std::string& name) const {
        throw InputError(import_.root() / "data" / name, 0, "this group has no tests",
                         "put NAME.in and NAME.ans there; if the package has generators, run them first");
    }

    [[nodiscard]] fs::path settings_file(const fs::path& folder) const {
        return import_.first_of({folder / "test_group.yaml", folder / "testdata.yaml"});
    }

    Group with_settings(const std::string& name, const fs::path& file, const Group& parent) {
        Group group{.name = name, .settings = parent.settings};
        group.settings.insert(group.settings.begin(),
                              file.empty() ? none_ : std::make_shared<Yaml>(Yaml::load(file)));
        for (const Yaml& entry : group.own_settings().entries()) {
            const std::string& key = entry.key();
            if (key == "args" && !entry.texts().empty())
                refuse(origin_of(entry), "passing 'args' to submissions");
            if (key.starts_with("static_valid")) refuse(origin_of(entry), "a static validator");
            if (std::ranges::count(known_keys, key) == 0) {
                import_.note(fmt::format("the unknown key '{}' in {} is ignored", os::excerpt(key),
                                         file.filename().string()));
            }
        }
        return group;
    }

    Group read_test(const fs::path& stem, const Group& parent) {
        const auto file = [&](const char* extension) { return import_.path(stem.string() + extension); };
        if (fs::exists(file(".files")))
            refuse({file(".files")}, "a test with further files for the submission");
        const bool has_settings = !package_.is_legacy && fs::exists(file(".yaml"));
        Group test = with_settings(parent.name + "/" + stem.filename().string(),
                                   has_settings ? file(".yaml") : fs::path(), parent);
        test.input = file(".in");
        test.answer = file(".ans");
        if (package_.is_interactive && !fs::exists(test.answer)) test.answer = import_.write("empty.ans", "");
        return test;
    }

    Group read_folder(const std::string& name, const Group& parent) {
        const fs::path folder = fs::path("data") / name;
        const std::vector<fs::path> entries = import_.entries(folder);
        entries_seen_ += entries.size();
        if (parent.settings.size() > deepest || entries_seen_ > most_entries) {
            throw InputError(
                import_.root() / folder, 0,
                fmt::format("the test groups nest deeper than {} levels or hold more than {} files", deepest,
                            most_entries),
                "remove links that lead back to a folder above them");
        }
        Group group = with_settings(name, settings_file(folder), parent);
        // On DOMjudge a folder inherits nothing.
        if (package_.is_domjudge) std::fill(group.settings.begin() + 1, group.settings.end(), none_);
        std::set<fs::path> stems;
        for (const fs::path& entry : entries) {
            const std::string file_name = entry.filename();
            if (!package_.is_legacy && file_name.starts_with('-')) continue;
            if (fs::is_directory(entry) && entry.extension() != ".files") {
                add_folder(name + "/" + file_name, group);
            } else if (entry.extension() == ".in" || (entry.extension() == ".ans" && name != "sample")) {
                // An answer alone counts, so that a lost input is reported.
                stems.insert(entry.parent_path() / entry.stem());
            }
        }
        for (const fs::path& stem : stems) group.members.push_back(read_test(stem, group));
        std::ranges::stable_sort(group.members, {}, &Group::name);
        return group;
    }

    /// A folder without tests or settings holds generators or the like.
    void add_folder(const std::string& name, Group& parent) {
        Group group = read_folder(name, parent);
        if (!group.members.empty()) {
            parent.members.push_back(std::move(group));
        } else if (!group.own_settings().is_null() && name.starts_with("secret")) {
            no_tests(name);
        }
    }

    const Package& package_;
    Import& import_;
    std::shared_ptr<const Yaml> none_ = std::make_shared<Yaml>();
    std::size_t entries_seen_ = 0;
};

/// Legacy writes arguments as one string, later versions as a list.
std::vector<std::string> arguments_in(const Package& package, const Yaml* value) {
    if (value == nullptr) return {};
    if (value->is_map())
        refuse(origin_of(*value), "giving '" + value->key() + "' validator by validator",
               "give one list for all");
    std::vector<std::string> arguments = value->is_list() ? value->texts() : os::split(value->text());
    for (std::string& argument : arguments) argument = package.with_constants(argument);
    return arguments;
}

/// Those of its tests if they agree, since the nearest folder's count.
std::vector<std::string> input_validator_arguments(const Package& package, const Group& group) {
    const auto of = [&](const Group& member) -> std::vector<std::string> {
        const Yaml* value = member.setting("input_validator_flags", "input_validator_args");
        if (value == nullptr || !value->is_map()) return arguments_in(package, value);
        if (value->find("flags") != nullptr) return arguments_in(package, value->find("flags"));
        if (value->entries().size() == 1 && package.import.problem().validators.size() == 1)
            return arguments_in(package, &value->entries().front());
        package.import.note(
            "arguments that are given validator by validator do not reach the input validators");
        return {};
    };
    std::set<std::vector<std::string>> distinct;
    for (const Group* test : group.tests()) distinct.insert(of(*test));
    if (distinct.size() == 1) return *distinct.begin();
    package.import.note("the input validators get the arguments of " + group.name +
                        ", not those of the groups within it");
    return of(group);
}

/// "sample/1", "secret/1", but "group1/1".
std::string short_name(const std::string& name) {
    constexpr std::string_view secret = "secret/";
    return name.starts_with(secret) && name.find('/', secret.size()) != std::string::npos
               ? name.substr(secret.size())
               : name;
}

}  // namespace

const Yaml* Group::setting(std::string_view key, std::string_view alias) const {
    for (const std::shared_ptr<const Yaml>& file : settings) {
        for (const Yaml& entry : file->entries()) {
            // A key without a value undoes inherited flags.
            if (entry.key() == key || entry.key() == alias) return entry.is_null() ? nullptr : &entry;
        }
    }
    return nullptr;
}

double Group::number(std::string_view key, double fallback) const {
    const Yaml* value = setting(key);
    return value != nullptr ? value->number() : fallback;
}

const Group* Group::member(std::string_view its_name) const {
    const auto found = std::ranges::find(members, its_name, &Group::name);
    return found == members.end() ? nullptr : &*found;
}

std::vector<const Group*> Group::tests() const {
    if (is_test()) return {this};
    std::vector<const Group*> found;
    for (const Group& group : members) {
        const std::vector<const Group*> inner = group.tests();
        found.insert(found.end(), inner.begin(), inner.end());
    }
    return found;
}

Group read_groups(const Package& package, const Yaml& document) {
    return GroupReader(package).read_top(document);
}

problem::TestIndex add_test(const Package& package, const Group& test, problem::FullPoints full_points,
                            const std::string& scope) {
    std::vector<std::string> arguments = package.validator_flags;
    for (std::string& argument :
         arguments_in(package, test.setting("output_validator_flags", "output_validator_args")))
        arguments.push_back(std::move(argument));
    return package.import.add_test({.name = short_name(test.name),
                                    .input = test.input,
                                    .answer = test.answer,
                                    .checker_arguments = std::move(arguments),
                                    .full_points = full_points},
                                   scope);
}

void add_samples(const Package& package, const Group& data) {
    const Group* samples = data.member("sample");
    if (samples == nullptr) return;
    problem::Problem& problem = package.import.problem();
    problem.samples_origin = {package.import.root() / "data/sample"};
    problem.sample_validator_arguments = input_validator_arguments(package, *samples);
    const problem::FullPoints full_points =
        package.validator_score == ValidatorScore::never ? 1 : problem::unscored;
    for (const Group* test : samples->tests())
        problem.samples.push_back(add_test(package, *test, full_points, "sample"));
}

problem::Subtask subtask_for(const Package& package, const Group& group) {
    return {.name = fs::path(group.name).filename(),
            .validator_arguments = input_validator_arguments(package, group),
            .origin = {package.import.root() / "data" / group.name}};
}

}  // namespace grader::formats::kattis
