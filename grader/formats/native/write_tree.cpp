#include "formats/native/write_tree.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/writing/draft.h"
#include "os/text.h"
#include "problem/names.h"
#include "problem/yaml.h"

namespace grader::formats {
namespace {

using problem::ScoreGroup;
using problem::yaml_quote;

/// A member's keys after its name.
std::string settings_of(const ScoreGroup::Member& member) {
    std::string text = member.is_counted ? "" : ", counted: false";
    if (member.accepted_points != 1) text += fmt::format(", points: {}", member.accepted_points);
    if (member.rejected_points != 0) text += fmt::format(", rejected_points: {}", member.rejected_points);
    return text;
}

class TreeWriter {
public:
    TreeWriter(const problem::ScoreTree& tree, const std::vector<WrittenFolder>& folders)
        : tree_(tree), folders_(folders), homes_(tree.groups.size(), &folders.back()) {
        std::set<std::string> taken;
        for (const ScoreGroup& group : tree.groups) {
            std::string& name = names_.emplace_back(group.name);
            while (!taken.insert(name).second) name += "_";
        }
        for (std::size_t index = tree.groups.size(); index-- > 0;) {
            const ScoreGroup& group = tree.groups[index];
            if (group.subtask) homes_[index] = &folders[*group.subtask];
            for (const ScoreGroup::Member& member : group.members) {
                if (!member.is_test) homes_[member.index] = homes_[index];
            }
        }
    }

    [[nodiscard]] std::string text_of(std::size_t index) const {
        const ScoreGroup& group = tree_.groups[index];
        std::string text = "    - name: " + yaml_quote(names_[index]) + "\n";
        const auto add = [&](std::string_view key, const auto& value) {
            text += fmt::format("      {}: {}\n", key, value);
        };
        if (group.subtask) add("subtask", yaml_quote(folders_[*group.subtask].name));
        add("fold", problem::name_of(group.fold, problem::fold_names));
        if (!group.grader_arguments.empty()) add("grader_arguments", yaml_list(group.grader_arguments));
        if (group.scale != 1) add("scale", group.scale);
        if (group.max_points) add("max_points", *group.max_points);
        if (group.accept != ScoreGroup::Accept::if_all)
            add("accept", problem::name_of(group.accept, problem::accept_names));
        if (group.stops_on_reject) add("stop_on_reject", true);
        if (group.reports_worst_error) add("worst_error", true);
        std::vector<std::string> required;
        for (const std::size_t other : group.prerequisites) required.push_back(names_[other]);
        if (!required.empty()) add("requires", yaml_list(required));
        add("members", "[" + os::join(members_of(group, *homes_[index]), ",\n                ") + "]");
        return text;
    }

private:
    [[nodiscard]] std::vector<std::string> members_of(const ScoreGroup& group,
                                                      const WrittenFolder& home) const {
        const auto entry = [](std::string_view key, const std::string& name,
                              const ScoreGroup::Member& member) {
            return fmt::format("{{{}: {}{}}}", key, yaml_quote(name), settings_of(member));
        };
        const bool is_whole_folder =
            !home.tests.empty() &&
            std::ranges::equal(group.members, home.tests,
                               [&](const ScoreGroup::Member& member, problem::TestIndex test) {
                                   return member.is_test && member.index == test &&
                                          settings_of(member) == settings_of(group.members.front());
                               });
        if (is_whole_folder) return {entry("tests", home.name, group.members.front())};
        std::vector<std::string> entries;
        for (const ScoreGroup::Member& member : group.members) {
            entries.push_back(member.is_test ? entry("tests", test_name(member.index, home), member)
                                             : entry("group", names_[member.index], member));
        }
        return entries;
    }

    /// A test that several subtasks share is written for each, and a group takes the copy that it is shown
    /// with.
    [[nodiscard]] std::string test_name(problem::TestIndex test, const WrittenFolder& home) const {
        const auto holds = [&](const WrittenFolder& folder) { return folder.test_names.contains(test); };
        return (holds(home) ? home : *std::ranges::find_if(folders_, holds)).test_names.at(test);
    }

    const problem::ScoreTree& tree_;
    const std::vector<WrittenFolder>& folders_;
    std::vector<const WrittenFolder*> homes_;  ///< By group.
    std::vector<std::string> names_;           ///< By group; unique.
};

}  // namespace

std::string score_groups_text(const problem::ScoreTree& tree, const std::vector<WrittenFolder>& folders) {
    const TreeWriter writer(tree, folders);
    std::string text;
    for (std::size_t index = 0; index < tree.groups.size(); ++index) text += writer.text_of(index);
    return text;
}

}  // namespace grader::formats
