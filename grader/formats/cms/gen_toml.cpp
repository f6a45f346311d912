// Reads task-maker's gen/gen.toml.

#include <algorithm>

#include "formats/cms/generation.h"
#include "formats/cms/programs.h"
#include "formats/cms/toml.h"
#include "formats/package_path.h"
#include "os/text.h"
#include "problem/validator_call.h"

namespace grader::formats {
namespace {

using problem::Yaml;
using Words = std::vector<std::string>;

/// Tests under a name, which subtasks include.
struct TestSet {
    std::vector<std::size_t> tests;
    const Yaml* includes = nullptr;
};

const std::vector<Yaml>& items_of(const Yaml& table, const char* key) {
    static const std::vector<Yaml> none;
    const Yaml* value = table.find(key);
    return value == nullptr ? none : value->is_map() ? value->entries() : value->items();
}

std::size_t repeats_in(const Yaml& value) {
    if (value.integer() < 0)
        value.fail("'" + value.key() + "' cannot be negative", "write a number of tests");
    return static_cast<std::size_t>(value.integer());
}

class TomlReader {
public:
    TomlReader(const Import& import, const fs::path& file)
        : import_(import), top_(import.watch(load_toml(file))) {}

    Listing read(const std::string& task_name) {
        if (const Yaml* samples = top_.find("samples")) add_samples(*samples, task_name);
        for (const Yaml& group : items_of(top_, "group")) add_set(group);
        for (const Yaml& subtask : top_.at("subtask").entries()) add_set(subtask);
        for (const Yaml& subtask : top_.at("subtask").entries()) add_group(subtask);
        return std::move(listing_);
    }

private:
    /// A group's own value, or else the file's.
    [[nodiscard]] const Yaml* setting(const Yaml& group, std::string_view key) const {
        return group.find(key) != nullptr ? group.find(key) : top_.find(key);
    }

    [[nodiscard]] fs::path program(const Yaml* name, const std::string& usual) const {
        const std::string stem = "gen/" + (name != nullptr ? name->text() : usual);
        const fs::path found = find_program(import_, {stem});
        // Its absence is reported if it is needed.
        return found.empty() ? import_.root() / stem : found;
    }

    /// One text with spaces, or a list. A word that starts with $ names a constant.
    [[nodiscard]] Words arguments(const Yaml& line, const Yaml& group,
                                  const std::map<std::string, std::string>& own) const {
        Words words = line.is_list() ? line.texts() : os::split(line.text());
        for (std::string& word : words) {
            if (!word.starts_with('$')) continue;
            const Yaml* constant = setting(group, word.substr(1));
            if (!own.contains(word) && constant == nullptr)
                line.fail("there is no constant '" + os::excerpt(word) + "'",
                          "define it in this group, or at the top");
            word = own.contains(word) ? own.at(word) : constant->text();
        }
        return words;
    }

    std::size_t add_test(const std::string& set, const Making& making) {
        sets_[set].tests.push_back(listing_.add(numbered_test(listing_.tests.size(), making), making.origin));
        return sets_[set].tests.back();
    }

    void add_samples(const Yaml& samples, const std::string& task_name) {
        const auto text_or = [&](const char* key, const std::string& usual) {
            return samples.is_map() ? samples.text_or(key, usual) : usual;
        };
        const std::string set = text_or("group_name", "samples");
        const std::string pattern = text_or("pattern", "statement/" + task_name + ".input$#.txt");
        sets_.try_emplace(set);
        for (std::size_t number = 0; number < repeats_in(samples.is_map() ? samples.at("num") : samples);
             ++number)
            add_test(set, {.original = os::replace_all(pattern, "$#", std::to_string(number)),
                           .origin = origin_of(samples)});
    }

    void add_set(const Yaml& group) {
        sets_[group.key()].includes = group.find("include");
        for (const Yaml& file : items_of(group, "copy"))
            add_test(group.key(), {.original = file.text(), .origin = origin_of(file)});
        for (const Yaml& line : items_of(group, "testcases")) {
            const auto own = [&](const char* key) { return line.is_map() ? line.find(key) : nullptr; };
            const fs::path generator = program(
                own("generator") != nullptr ? own("generator") : setting(group, "generator"), "generator");
            const Yaml* repeats = own("repeat") != nullptr ? own("repeat") : group.find("repeat");
            for (std::size_t left = repeats != nullptr ? repeats_in(*repeats) : 1; left > 0; --left) {
                const Words words = arguments(line.is_map() ? line.at("args") : line, group,
                                              {{"$#", std::to_string(listing_.tests.size())}});
                const std::size_t place = add_test(
                    group.key(), {.generator = generator, .arguments = words, .origin = origin_of(line)});
                if (const Yaml* also = own("group_name")) sets_[also->text()].tests.push_back(place);
            }
        }
    }

    /// With all that it includes.
    [[nodiscard]] std::set<std::size_t> tests_of(const std::string& name) const {
        std::set<std::size_t> tests;
        std::set<std::string> seen{name};
        for (Words waiting{name}; !waiting.empty();) {
            const TestSet& set = sets_.at(waiting.back());
            waiting.pop_back();
            tests.insert(set.tests.begin(), set.tests.end());
            for (const std::string& other : set.includes != nullptr ? set.includes->texts() : Words()) {
                for (std::size_t place = 0; other == "*" && place < listing_.tests.size(); ++place)
                    tests.insert(place);
                if (other == "*") return tests;
                if (!sets_.contains(other))
                    set.includes->fail("there is no group '" + os::excerpt(other) + "'", "correct the name");
                if (seen.insert(other).second) waiting.push_back(other);
            }
        }
        return tests;
    }

    void add_group(const Yaml& subtask) {
        const std::set<std::size_t> tests = tests_of(subtask.key());
        const std::string file(problem::validated_file);
        const Yaml* line = setting(subtask, "validator_args");
        listing_.groups.push_back(
            {.name = subtask.key(),
             .points = points_in(subtask.at("score")),
             .tests = {tests.begin(), tests.end()},
             .validator = program(setting(subtask, "validator"), "validator"),
             .validator_arguments =
                 line == nullptr
                     ? Words{file, subtask.key()}
                     : arguments(*line, subtask, {{"$FILENAME#", file}, {"$SUBTASK_NAME#", subtask.key()}}),
             .origin = origin_of(subtask)});
    }

    const Import& import_;
    Yaml top_;
    Listing listing_;
    std::map<std::string, TestSet> sets_;
};

}  // namespace

Listing read_gen_toml(const Import& import, const fs::path& file, const std::string& task_name) {
    return TomlReader(import, file).read(task_name);
}

}  // namespace grader::formats
