#include "judge/scoring/score_tree.h"

#include <algorithm>
#include <array>
#include <optional>

#include "os/error.h"

namespace grader::judge {
namespace {

using problem::ScoreGroup;

constexpr double rounding = 1e-6;

std::ptrdiff_t gravity(Verdict verdict) {
    constexpr std::array ranking{Verdict::AC,  Verdict::WA,  Verdict::OLE,
                                 Verdict::TLE, Verdict::MLE, Verdict::RE};
    return std::ranges::find(ranking, verdict) - ranking.begin();
}

Verdict fold_verdicts(const ScoreGroup& group, const std::vector<Grade>& members) {
    const bool is_any_accepted = std::ranges::count(members, Verdict::AC, &Grade::verdict) > 0;
    if (group.accept == ScoreGroup::Accept::always ||
        (group.accept == ScoreGroup::Accept::if_any && is_any_accepted)) {
        return Verdict::AC;
    }
    Verdict verdict = Verdict::AC;
    for (const Grade& member : members) {
        const bool is_graver = group.reports_worst_error && gravity(member.verdict) > gravity(verdict);
        if (verdict == Verdict::AC || is_graver) verdict = member.verdict;
    }
    return verdict;
}

double fold_points(const ScoreGroup& group, const std::vector<Grade>& members) {
    if (members.empty()) return 0;
    double points = members.front().points;
    for (std::size_t index = 1; index < members.size(); ++index) {
        const double next = members[index].points;
        switch (group.fold) {
            case ScoreGroup::Fold::min: points = std::min(points, next); break;
            case ScoreGroup::Fold::max: points = std::max(points, next); break;
            case ScoreGroup::Fold::product: points *= next; break;
            default: points += next;
        }
    }
    if (group.fold == ScoreGroup::Fold::mean) points /= static_cast<double>(members.size());
    return points * group.scale;
}

/// Evaluates a group only when another one needs it, so that what a rejection cuts off stays unscored.
class Evaluation {
public:
    Evaluation(const problem::ScoreTree& tree, const std::vector<TestResult>& tests, const AskGrader& ask)
        : tree_(tree), tests_(tests), ask_(ask), grades_(tree.groups.size()) {}

    /// Throws JudgeError when the grade cannot be known.
    Grade of_group(std::size_t index) {
        if (!grades_[index]) grades_[index] = evaluate(tree_.groups[index]);
        return *grades_[index];
    }

    [[nodiscard]] const std::optional<Grade>& known(std::size_t index) const { return grades_[index]; }

private:
    Grade evaluate(const ScoreGroup& group) {
        for (const std::size_t prerequisite : group.prerequisites) {
            const Verdict verdict = of_group(prerequisite).verdict;
            if (verdict != Verdict::AC) return {verdict, 0};
        }
        std::vector<Grade> members;
        for (const ScoreGroup::Member& member : group.members) {
            const Grade grade = member.is_test ? of_test(member) : of_group(member.index);
            if (member.is_counted) members.push_back(grade);
            if (grade.verdict == Verdict::AC || !group.stops_on_reject) continue;
            if (members.empty()) return {grade.verdict, 0};
            break;
        }
        if (group.fold != ScoreGroup::Fold::grader)
            return {fold_verdicts(group, members), fold_points(group, members)};
        if (!ask_) throw JudgeError("the score of " + group.name + " needs the package's grader");
        return ask_(group, members);
    }

    [[nodiscard]] Grade of_test(const ScoreGroup::Member& member) const {
        const TestResult& test = tests_[member.index];
        if (test.verdict == Verdict::JE) throw JudgeError(test.message);
        if (test.verdict == Verdict::SKIPPED)
            throw JudgeError("a test that the score depends on was not run");
        if (is_rejected(test)) return {test.verdict, member.rejected_points};
        return {Verdict::AC, member.accepted_points * test.score};
    }

    const problem::ScoreTree& tree_;
    const std::vector<TestResult>& tests_;
    const AskGrader& ask_;
    std::vector<std::optional<Grade>> grades_;
};

/// As with plain subtasks, a failed test names the verdict; where none failed, the grade does.
Verdict shown_verdict(const TestResult* first_failure, const Grade& grade, double max_score) {
    if (first_failure != nullptr) return first_failure->verdict;
    if (grade.verdict != Verdict::AC) return grade.verdict;
    return grade.points < max_score - rounding ? Verdict::PARTIAL : Verdict::AC;
}

void show(const Grade& grade, const std::vector<TestResult>& tests, SubtaskResult& subtask) {
    const auto failed =
        std::ranges::find_if(subtask.tests, [&](problem::TestIndex index) { return tests[index].failed(); });
    subtask.score = grade.points;
    subtask.verdict =
        shown_verdict(failed == subtask.tests.end() ? nullptr : &tests[*failed], grade, subtask.max_score);
}

}  // namespace

bool is_rejected(const TestResult& test) {
    return test.failed() && test.verdict != Verdict::PARTIAL;
}

void score_by_tree(const problem::ScoreTree& tree, SubmissionResult& result, const AskGrader& ask_grader) {
    Evaluation evaluation(tree, result.tests, ask_grader);
    std::optional<Grade> total;
    try {
        total = evaluation.of_group(tree.groups.size() - 1);
    } catch (const JudgeError& error) {
        result.message = error.what();
    }
    for (std::size_t index = 0; index < tree.groups.size(); ++index) {
        if (!tree.groups[index].subtask) continue;
        SubtaskResult& subtask = result.subtasks[*tree.groups[index].subtask];
        subtask.verdict = total ? Verdict::SKIPPED : Verdict::JE;
        if (evaluation.known(index)) show(*evaluation.known(index), result.tests, subtask);
    }
    // first_failure looks for a judge error when that is the verdict.
    result.verdict = total ? Verdict::AC : Verdict::JE;
    if (!total) return;
    const bool has_failure = std::ranges::any_of(
        result.subtasks, [](const SubtaskResult& subtask) { return subtask.verdict != Verdict::AC; });
    result.score = total->points;
    result.verdict = shown_verdict(has_failure ? result.first_failure() : nullptr, *total, tree.max_score);
}

}  // namespace grader::judge
