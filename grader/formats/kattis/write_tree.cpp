// A score tree as nested folders with a testdata.yaml each.

#include <fmt/core.h>

#include <algorithm>

#include "formats/kattis/write_groups.h"
#include "os/text.h"
#include "problem/yaml.h"

namespace grader::formats::kattis {
namespace {

using problem::ScoreGroup;
using Member = ScoreGroup::Member;

constexpr std::size_t deepest_folder = 12;

std::string default_grader_flags(const ScoreGroup& group) {
    constexpr std::array folds{"sum", "avg", "min", "max"};
    const char* const verdict = group.reports_worst_error ? " worst_error" : " first_error";
    return std::string(folds.at(static_cast<std::size_t>(group.fold))) +
           (group.accept == ScoreGroup::Accept::always ? " always_accept" : verdict) +
           (group.accept == ScoreGroup::Accept::if_any ? " accept_if_any_accepted" : "");
}

class TreeLayout {
public:
    explicit TreeLayout(const problem::Problem& problem)
        : problem_(problem), groups_(problem.score_tree->groups) {}

    /// The root must hold the samples, if there are any, and then the secret tests.
    bool add_root() {
        const ScoreGroup& root = groups_.back();
        const std::vector<Member>& members = root.members;
        const bool has_samples = !problem_.samples.empty();
        if (members.size() != (has_samples ? 2 : 1) || std::ranges::any_of(members, &Member::is_test))
            return false;
        const bool ignores_samples = !members.front().is_counted;
        if (!members.back().is_counted || (ignores_samples && root.fold == ScoreGroup::Fold::grader))
            return false;
        if (!add_folder(root, "data", nullptr, ignores_samples ? " ignore_sample" : "")) return false;
        if (has_samples &&
            !(add_group(members.front().index, "data/sample", nullptr, 1) && holds_the_samples()))
            return false;
        return add_group(members.back().index, "data/secret", nullptr, 1);
    }

    std::vector<DataFolder> folders;

private:
    [[nodiscard]] bool holds_the_samples() const {
        std::vector<problem::TestIndex> tests;
        for (const DataFolder& folder : folders)
            tests.insert(tests.end(), folder.tests.begin(), folder.tests.end());
        return tests == problem_.samples;
    }

    /// Every key is written, so that none is inherited.
    bool add_folder(const ScoreGroup& group, const std::string& path, const problem::Subtask* subtask,
                    const std::string& more_flags = "") {
        const bool is_custom = group.fold == ScoreGroup::Fold::grader;
        if (group.fold == ScoreGroup::Fold::product || group.scale != 1 || !group.prerequisites.empty() ||
            group.members.empty() || !are_plain_words(group.grader_arguments))
            return false;
        const std::string flags =
            is_custom ? os::join(group.grader_arguments, " ") : default_grader_flags(group);
        folders.push_back(
            {.path = path,
             .subtask = subtask,
             .scoring = fmt::format("on_reject: {}\ngrading: {}\ngrader_flags: {}\nrange: -inf {}\n",
                                    group.stops_on_reject ? "break" : "continue",
                                    is_custom ? "custom" : "default", problem::yaml_quote(flags + more_flags),
                                    group.max_points ? format_points(*group.max_points) : "+inf")});
        return true;
    }

    bool add_group(std::size_t index, const std::string& path, const problem::Subtask* subtask,
                   std::size_t depth) {
        const ScoreGroup& group = groups_[index];
        if (group.subtask) subtask = &problem_.subtasks[*group.subtask];
        if (depth > deepest_folder || !written_.insert(index).second || !add_folder(group, path, subtask))
            return false;
        if (!std::ranges::all_of(group.members, &Member::is_counted)) return false;
        if (std::ranges::any_of(group.members, &Member::is_test)) return add_tests(group.members);
        std::vector<std::string> names;
        for (const Member& member : group.members)
            names.push_back(folder_name(fs::path(groups_[member.index].name).filename()));
        names = in_sorting_order(names);
        for (std::size_t place = 0; place < names.size(); ++place) {
            if (!add_group(group.members[place].index, path + "/" + names[place], subtask, depth + 1))
                return false;
        }
        return true;
    }

    /// A folder has one value of each setting for all its tests.
    bool add_tests(const std::vector<Member>& members) {
        const Member& first = members.front();
        if (!std::ranges::all_of(members, &Member::is_test)) return false;
        DataFolder& folder = folders.back();
        for (const Member& member : members) {
            const problem::Test& test = problem_.tests[member.index];
            if (member.accepted_points != first.accepted_points ||
                member.rejected_points != first.rejected_points ||
                (test.full_points == problem::unscaled && member.accepted_points != 1))
                return false;
            folder.tests.push_back(member.index);
        }
        folder.scoring +=
            fmt::format("accept_score: {}\nreject_score: {}\n", first.accepted_points, first.rejected_points);
        return true;
    }

    const problem::Problem& problem_;
    const std::vector<ScoreGroup>& groups_;
    std::set<std::size_t> written_;
};

}  // namespace

std::optional<std::vector<DataFolder>> tree_folders(const problem::Problem& problem) {
    TreeLayout layout(problem);
    return layout.add_root() ? std::optional(std::move(layout.folders)) : std::nullopt;
}

}  // namespace grader::formats::kattis
