#include "formats/writing/flatten.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "formats/writing/adapters.h"
#include "judge/judge.h"
#include "judge/scoring/score.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using problem::Problem;
using problem::ScoreGroup;
using problem::TestIndex;

/// For each test, the share of a perfect output's points that it gets.
using Trial = std::vector<double>;
/// For each test whose score is unscaled, what a perfect output may get.
using Scale = std::vector<double>;

constexpr double precision = 1e-6;

std::vector<Trial> trials_for(const Problem& problem) {
    std::vector<double> shares{0};
    if (may_give_partial_scores(problem)) shares.insert(shares.end(), {0.13, 0.5, 0.87});
    const Trial perfect(problem.tests.size(), 1);
    std::vector<Trial> trials{perfect};
    std::set<TestIndex> ends;
    if (!problem.samples.empty()) ends.insert(problem.samples.front());
    for (const problem::Subtask& subtask : problem.subtasks)
        ends.insert({subtask.tests.front(), subtask.tests.back()});
    for (const double share : shares) {
        trials.emplace_back(problem.tests.size(), share);
        for (const TestIndex test : ends) trials.emplace_back(perfect)[test] = share;
    }
    return trials;
}

/// The most that each test's own group yields, and then each number that the grader is told.
std::vector<Scale> likely_scales(const Problem& problem) {
    Scale declared(problem.tests.size());
    std::set<double, std::greater<>> told;
    for (const ScoreGroup& group : problem.score_tree->groups) {
        for (const ScoreGroup::Member& member : group.members) {
            if (member.is_test)
                declared[member.index] = std::max(declared[member.index], group.max_points.value_or(0));
        }
        for (const std::string& argument : group.grader_arguments)
            told.insert(os::parse_real(argument).value_or(0));
    }
    std::vector<Scale> scales{declared};
    for (const double number : told) {
        if (number > 0) scales.emplace_back(problem.tests.size(), number);
    }
    return scales;
}

Problem flattened(Problem problem, const Scale& scale) {
    problem.score_tree.reset();
    std::set<TestIndex> paid;
    for (const problem::Subtask& subtask : problem.subtasks)
        paid.insert(subtask.tests.begin(), subtask.tests.end());
    for (TestIndex index = 0; index < problem.tests.size(); ++index) {
        problem::FullPoints& full_points = problem.tests[index].full_points;
        if (full_points == problem::unscaled)
            full_points = paid.contains(index) && scale[index] > 0 ? scale[index] : problem::unscored;
    }
    return problem;
}

judge::SubmissionResult scored(const Problem& problem, const Trial& trial, const Scale& scale,
                               const judge::AskGrader& ask) {
    judge::SubmissionResult result = judge::blank_result(problem);
    for (TestIndex index = 0; index < trial.size(); ++index) {
        const bool is_unscaled = problem.tests[index].full_points == problem::unscaled;
        const Verdict accepted = trial[index] < 1 && !is_unscaled ? Verdict::PARTIAL : Verdict::AC;
        result.tests[index].verdict = trial[index] > 0 ? accepted : Verdict::WA;
        result.tests[index].score = trial[index] * (is_unscaled ? scale[index] : 1);
    }
    judge::score(problem, result, ask);
    return result;
}

bool differs_only_by_rounding(const judge::SubmissionResult& exact, const judge::SubmissionResult& flat) {
    if (exact.verdict == Verdict::JE) return false;
    double total = 0;
    for (std::size_t index = 0; index < exact.subtasks.size(); ++index) {
        const double points = exact.subtasks[index].score;
        const double difference = std::abs(points - flat.subtasks[index].score);
        if (difference > (points == std::round(points) ? 1 - precision : precision)) return false;
        total += points;
    }
    return std::abs(exact.score - total) < 100 * precision;
}

}  // namespace

std::optional<Problem> without_score_tree(const Problem& problem, const ExportOptions& options) {
    std::optional<judge::Judge> judge;
    const judge::AskGrader ask = [&](const ScoreGroup& group, const std::vector<judge::Grade>& members) {
        if (!judge) judge.emplace(options.engine(), problem);
        return judge->ask_grader(group, members, options.stop);
    };
    const std::vector<Trial> trials = trials_for(problem);
    for (const Scale& scale : likely_scales(problem)) {
        Problem flat = flattened(problem, scale);
        const auto agrees = [&](const Trial& trial) {
            return differs_only_by_rounding(scored(problem, trial, scale, ask),
                                            scored(flat, trial, scale, {}));
        };
        if (flat.max_score() > 0 && std::ranges::all_of(trials, agrees)) return flat;
    }
    return std::nullopt;
}

}  // namespace grader::formats
