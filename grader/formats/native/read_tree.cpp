#include "formats/native/read_tree.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "formats/import.h"
#include "formats/native/read_programs.h"
#include "formats/native/test_names.h"
#include "os/text.h"
#include "problem/names.h"

namespace grader::formats {
namespace {

using problem::ScoreGroup;
using problem::Yaml;

/// Scoring follows a chain of groups by recursion, and one entry can stand for a whole folder.
constexpr std::size_t most_groups = 2 * most_subtasks;
constexpr std::size_t most_members = 10 * most_tests;

class TreeReader {
public:
    explicit TreeReader(const Import& import)
        : import_(import), problem_(import.problem()), tests_(problem_) {}

    problem::ScoreTree read(const Yaml& value) {
        value.allow_keys({"groups", "grader", "max_score"});
        tree_ = {.max_score = problem_.max_score(), .reason = "its score_tree"};
        if (const Yaml* most = value.find("max_score")) tree_.max_score = points_in(*most);
        if (const Yaml* grader = value.find("grader")) {
            if (grader->is_map()) grader->allow_keys({"file", "extra_files", "language"});
            tree_.grader = read_source(*grader, import_);
        }
        const Yaml& groups = value.at("groups");
        if (groups.items().size() > most_groups)
            groups.fail(fmt::format("there are more than {} groups", most_groups), "merge some of them");
        for (const Yaml& item : groups.items()) add_group(item);
        for (std::size_t index = 0; index < problem_.subtasks.size(); ++index) {
            if (std::ranges::count(tree_.groups, index, &ScoreGroup::subtask) == 1) continue;
            groups.fail("exactly one group must show the subtask '" + problem_.subtasks[index].name + "'",
                        "name it under that group's key 'subtask'");
        }
        return tree_;
    }

private:
    void add_group(const Yaml& value) {
        value.allow_keys({"name", "members", "fold", "scale", "accept", "stop_on_reject", "worst_error",
                          "requires", "grader_arguments", "subtask", "max_points"});
        ScoreGroup group{.name = value.at("name").text()};
        if (const Yaml* fold = value.find("fold")) {
            group.fold = static_cast<ScoreGroup::Fold>(fold->choice(problem::fold_names));
            if (group.fold == ScoreGroup::Fold::grader && !tree_.grader)
                fold->fail("there is no grader to ask", "name it under the key 'grader' of 'score_tree'");
        }
        if (const Yaml* accept = value.find("accept"))
            group.accept = static_cast<ScoreGroup::Accept>(accept->choice(problem::accept_names));
        if (const Yaml* scale = value.find("scale")) group.scale = points_in(*scale);
        if (const Yaml* flag = value.find("stop_on_reject")) group.stops_on_reject = flag->boolean();
        if (const Yaml* flag = value.find("worst_error")) group.reports_worst_error = flag->boolean();
        if (const Yaml* arguments = value.find("grader_arguments"))
            group.grader_arguments = arguments->texts();
        if (const Yaml* most = value.find("max_points")) group.max_points = most->number();
        if (const Yaml* subtask = value.find("subtask")) group.subtask = subtask_named(*subtask);
        if (const Yaml* required = value.find("requires")) {
            for (const std::string& name : required->texts())
                group.prerequisites.push_back(earlier_group(name, *required));
        }
        for (const Yaml& member : value.at("members").items()) add_members(member, group);
        if (!positions_.emplace(group.name, tree_.groups.size()).second)
            value.fail("two groups are named '" + group.name + "'", "rename one of them");
        tree_.groups.push_back(std::move(group));
    }

    void add_members(const Yaml& value, ScoreGroup& group) {
        ScoreGroup::Member member{.is_test = value.find("group") == nullptr};
        value.allow_keys(member.is_test ? std::vector<std::string>{"tests", "group", "counted", "points",
                                                                   "rejected_points"}
                                        : std::vector<std::string>{"group", "counted"});
        if (const Yaml* flag = value.find("counted")) member.is_counted = flag->boolean();
        if (const Yaml* points = value.find("points")) member.accepted_points = points->number();
        if (const Yaml* points = value.find("rejected_points")) member.rejected_points = points->number();
        const Yaml& name = value.at(member.is_test ? "tests" : "group");
        for (const std::size_t index : member.is_test ? tests_.find(name.text(), name)
                                                      : std::vector{earlier_group(name.text(), name)}) {
            if (++members_ > most_members)
                value.fail(fmt::format("the groups have more than {} members", most_members), "name fewer");
            member.index = index;
            group.members.push_back(member);
        }
    }

    [[nodiscard]] std::size_t earlier_group(const std::string& name, const Yaml& place) const {
        if (const auto found = positions_.find(name); found != positions_.end()) return found->second;
        place.fail("'" + os::excerpt(name) + "' is not an earlier group",
                   "list a group before those that name it");
    }

    [[nodiscard]] std::size_t subtask_named(const Yaml& name) const {
        const auto found = std::ranges::find(problem_.subtasks, name.text(), &problem::Subtask::name);
        if (found == problem_.subtasks.end())
            name.fail("there is no subtask '" + os::excerpt(name.text()) + "'", "name one of 'subtasks'");
        return static_cast<std::size_t>(found - problem_.subtasks.begin());
    }

    const Import& import_;
    const problem::Problem& problem_;
    TestNames tests_;
    problem::ScoreTree tree_;
    std::map<std::string, std::size_t> positions_;
    std::size_t members_ = 0;
};

}  // namespace

problem::ScoreTree read_score_tree(const Yaml& value, const Import& import) {
    return TreeReader(import).read(value);
}

}  // namespace grader::formats
