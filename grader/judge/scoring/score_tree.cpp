#include "judge/scoring/score_tree.h"

namespace grader::judge {
namespace {

using problem::ScoreGroup;

ScoreGroup lowered(const problem::Problem& problem, std::size_t position) {
    const problem::Subtask& subtask = problem.subtasks[position];
    double weight = 0;
    for (const problem::TestIndex index : subtask.tests) weight += problem.tests[index].weight;
    const bool is_mean = subtask.scoring == problem::Scoring::sum && weight > 0;
    ScoreGroup group{.name = subtask.name,
                     .fold = is_mean ? ScoreGroup::Fold::sum : ScoreGroup::Fold::min,
                     .scale = is_mean ? subtask.points / weight : subtask.points,
                     .stops_on_reject = subtask.scoring == problem::Scoring::min,
                     .subtask = position};
    for (const problem::TestIndex index : subtask.tests)
        group.members.push_back(
            {.index = index, .accepted_points = is_mean ? problem.tests[index].weight : 1});
    return group;
}

}  // namespace

bool is_rejected(const TestResult& test) {
    return test.failed() && test.verdict != Verdict::PARTIAL;
}

problem::ScoreTree score_tree_of(const problem::Problem& problem) {
    if (problem.score_tree) return *problem.score_tree;
    problem::ScoreTree tree{.max_score = problem.max_score()};
    ScoreGroup root;
    for (std::size_t position = 0; position < problem.subtasks.size(); ++position) {
        tree.groups.push_back(lowered(problem, position));
        root.members.push_back({.is_test = false, .index = position});
    }
    tree.groups.push_back(std::move(root));
    return tree;
}

}  // namespace grader::judge
