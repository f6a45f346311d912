#include "contest/standings.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "os/text.h"

namespace grader::contest {
namespace {

using Points = std::optional<double>;

/// As many as reports print, so that totals which look equal share a rank.
constexpr int most_decimals = 6;

double rounded(double points, int decimals = most_decimals) {
    const double scale = std::pow(10, decimals);
    return std::nearbyint(points * scale) / scale;
}

/// The score as it is, or under another time limit. Without any run, no limit matters.
template <typename Result>
Points points_of(const Result& result, int direction) {
    if (result.verdict == Verdict::JE) return std::nullopt;
    if (direction == 0 || result.verdict == Verdict::CE) return result.score;
    return direction < 0 ? result.score_if_stricter : result.score_if_looser;
}

/// Nothing if one is unknown, since that may be the best.
template <typename Pick>
Points best_of(std::span<const Outcome> attempts, const Pick& pick) {
    Points best;
    for (const Outcome& attempt : attempts) {
        const Points points = pick(attempt);
        if (!points) return std::nullopt;
        best = std::max(best, points);
    }
    return best;
}

Points combined(std::span<const Outcome> attempts, Keep keep, int direction,
                const problem::Problem& problem) {
    const Points best = best_of(keep == Keep::last ? attempts.last(1) : attempts,
                                [&](const Outcome& attempt) { return points_of(attempt.result, direction); });
    if (!best || keep != Keep::subtasks || attempts.size() == 1) return best ? Points(rounded(*best)) : best;
    double sum = 0;
    for (std::size_t subtask = 0; subtask < problem.subtasks.size(); ++subtask) {
        const Points points = best_of(attempts, [&](const Outcome& attempt) {
            return attempt.result.verdict == Verdict::CE
                       ? 0
                       : points_of(attempt.subtasks.at(subtask).result, direction);
        });
        if (!points) return std::nullopt;
        sum += *points;
    }
    // Rounding each subtask may lose a little, but a further attempt never costs points.
    return std::max(rounded(*best), rounded(sum, problem.score_precision.value_or(most_decimals)));
}

/// The attempts without which a subtask would have fewer points.
void count_further_attempts(Tally& tally) {
    for (std::size_t subtask = 0; subtask < tally.shown()->subtasks.size(); ++subtask) {
        const auto points = [&](std::size_t attempt) {
            return tally.attempts[attempt].subtasks.at(subtask).result.score;
        };
        std::size_t best = std::ranges::max(tally.counted, {}, points);
        for (std::size_t attempt = 0; attempt < tally.attempts.size(); ++attempt) {
            if (points(attempt) > points(best)) best = attempt;
        }
        if (std::ranges::count(tally.counted, best) == 0) tally.counted.push_back(best);
    }
}

std::string limits_text(const problem::Problem& problem) {
    if (std::holds_alternative<problem::OutputOnly>(problem.task)) return "output files";
    const auto text = [&](const std::string& language) {
        const problem::Limits limits = problem.limits_for(language);
        const bool is_inferred = problem.pending.time_limit.has_value();
        return (is_inferred ? "a time that the workers inferred" : to_string(limits.time)) + ", " +
               to_string(limits.memory);
    };
    std::vector<std::string> parts{text("")};
    for (const auto& [language, limits] : problem.language_limits)
        parts.push_back(language + ": " + text(language));
    return os::join(parts, "; ");
}

void set_ranks(std::vector<Row>& rows) {
    std::ranges::stable_sort(rows, std::greater(), &Row::total);
    for (std::size_t index = 0; index < rows.size() && rows[index].total; ++index)
        rows[index].rank =
            index > 0 && rows[index].total == rows[index - 1].total ? rows[index - 1].rank : index + 1;
}

}  // namespace

bool Tally::hangs_on_time_limit() const {
    return score &&
           (score_if_stricter.value_or(*score) != score || score_if_looser.value_or(*score) != score);
}

double Standings::max_total() const {
    double sum = 0;
    for (const Column& column : columns) sum += column.max_score;
    return rounded(sum);
}

std::vector<const Outcome*> Standings::outcomes() const {
    std::vector<const Outcome*> all;
    for (const Row& row : rows) {
        for (const Tally& tally : row.problems) {
            for (const Outcome& outcome : tally.attempts) all.push_back(&outcome);
        }
    }
    return all;
}

bool adds_up_subtasks(const problem::Problem& problem) {
    using problem::ScoreGroup;
    if (!problem.score_tree) return true;
    const std::vector<ScoreGroup>& groups = problem.score_tree->groups;
    const auto adds_up = [&](const auto& self, const ScoreGroup& group) -> bool {
        if (group.subtask) return true;
        return group.fold == ScoreGroup::Fold::sum && group.scale == 1 &&
               std::ranges::all_of(group.members, [&](const ScoreGroup::Member& member) {
                   return !member.is_counted || (!member.is_test && self(self, groups[member.index]));
               });
    };
    return problem.score_tree->matters_only_for_partial_scores || adds_up(adds_up, groups.back());
}

Tally tally_of(std::vector<Outcome> attempts, Keep keep, const problem::Problem& problem) {
    Tally tally{.attempts = std::move(attempts)};
    if (tally.attempts.empty()) return tally;
    if (keep == Keep::subtasks && !adds_up_subtasks(problem)) keep = Keep::best;
    tally.score = combined(tally.attempts, keep, 0, problem);
    tally.score_if_stricter = combined(tally.attempts, keep, -1, problem);
    tally.score_if_looser = combined(tally.attempts, keep, 1, problem);
    const auto merit = [](const Outcome& attempt) {
        const judge::SubmissionResult& result = attempt.result;
        return std::tuple(result.verdict == Verdict::JE, result.score, result.verdict != Verdict::CE);
    };
    const auto kept =
        keep == Keep::last ? tally.attempts.end() - 1 : std::ranges::max_element(tally.attempts, {}, merit);
    tally.counted = {static_cast<std::size_t>(kept - tally.attempts.begin())};
    if (keep == Keep::subtasks && tally.score) count_further_attempts(tally);
    return tally;
}

Standings rank(const Contest& contest, const std::vector<problem::Problem>& problems,
               const Matching& matching, std::vector<Outcome> outcomes, const Method& method) {
    Standings standings{.name = contest.is_lone_problem ? problems.front().title() : contest.name,
                        .method = method,
                        .unowned = matching.unowned,
                        .notes = matching.notes};
    for (std::size_t index = 0; index < problems.size(); ++index) {
        const problem::Problem& problem = problems[index];
        const std::string& id = contest.problems[index].id;
        standings.columns.push_back({id, problem.title(), problem.max_score(), limits_text(problem)});
        if (method.keep == Keep::subtasks && !adds_up_subtasks(problem))
            standings.notes.push_back(
                id + ": its score is not the sum of its subtasks, so the best attempt counts");
    }
    auto next = outcomes.begin();
    for (const Contestant& contestant : matching.contestants) {
        std::vector<std::vector<Outcome>> by_problem(problems.size());
        for (const Attempt& attempt : contestant.attempts)
            by_problem[attempt.problem].push_back(std::move(*next++));
        Row row{.contestant = contestant.name,
                .ungraded = contestant.ungraded,
                .notes = contestant.notes,
                .total = 0};
        for (std::size_t index = 0; index < problems.size(); ++index) {
            const Points score =
                row.problems
                    .emplace_back(tally_of(std::move(by_problem[index]), method.keep, problems[index]))
                    .score;
            row.total = row.total && score ? Points(rounded(*row.total + *score)) : std::nullopt;
        }
        standings.rows.push_back(std::move(row));
    }
    set_ranks(standings.rows);
    return standings;
}

}  // namespace grader::contest
