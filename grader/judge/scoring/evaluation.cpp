#include "judge/scoring/evaluation.h"

#include <algorithm>
#include <array>

#include "os/error.h"

namespace grader::judge {
namespace {

using problem::ScoreGroup;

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

Standing known(const Grade& grade) {
    return {grade, grade.verdict != Verdict::AC};
}

/// What a group has seen of its members so far.
class Tally {
public:
    explicit Tally(const ScoreGroup& group)
        : group_(group),
          is_strict_(group.accept == ScoreGroup::Accept::if_all && group.fold != ScoreGroup::Fold::grader) {}

    /// Returns whether the group goes on to its next member.
    bool add(const ScoreGroup::Member& member, const Standing& standing) {
        const bool is_error = standing.grade.verdict == Verdict::JE;
        const bool rejects_group = member.is_counted && is_strict_;
        has_error_ = has_error_ || is_error;
        has_failed_ =
            has_failed_ || (standing.has_failed && (is_error || rejects_group) && !may_end_accepted_);
        is_open_ = is_open_ || standing.is_open();
        may_end_accepted_ =
            may_end_accepted_ || (standing.is_open() && group_.stops_on_reject && !rejects_group);
        if (member.is_counted) counted_.push_back(standing.grade);
        // After a judge error in one group, its siblings are still worth showing.
        const bool stops = standing.has_failed && (group_.stops_on_reject || (is_error && member.is_test));
        if (stops) stopped_by_ = standing.grade.verdict;
        return !stops;
    }

    void leave_open() { is_open_ = true; }
    [[nodiscard]] bool is_open() const { return is_open_; }

    /// Throws JudgeError when the grader fails.
    [[nodiscard]] Standing result(const AskGrader& ask_grader) const {
        if (is_open_) return {.has_failed = has_failed_};
        if (has_error_) return known({Verdict::JE});
        if (counted_.empty() && stopped_by_) return known({*stopped_by_});
        if (group_.fold != ScoreGroup::Fold::grader)
            return known({fold_verdicts(group_, counted_), fold_points(group_, counted_)});
        return ask_grader ? known(ask_grader(group_, counted_)) : Standing();
    }

private:
    const ScoreGroup& group_;
    bool is_strict_;
    std::vector<Grade> counted_;
    std::optional<Verdict> stopped_by_;
    bool is_open_ = false;
    bool has_error_ = false;
    bool has_failed_ = false;
    bool may_end_accepted_ = false;  ///< An open member could stop the group without rejecting it.
};

class Evaluator {
public:
    Evaluator(const problem::ScoreTree& tree, const std::vector<TestResult>& tests,
              const AskGrader& ask_grader)
        : tree_(tree), tests_(tests), ask_grader_(ask_grader) {
        found_.groups.resize(tree.groups.size());
        found_.is_read.resize(tests.size());
    }

    Evaluation run() && {
        of_group(tree_.groups.size() - 1);
        return std::move(found_);
    }

private:
    Standing of_group(std::size_t index) {
        if (!found_.groups[index]) found_.groups[index] = evaluate_group(tree_.groups[index]);
        return *found_.groups[index];
    }

    Standing evaluate_group(const ScoreGroup& group) {
        Tally tally(group);
        for (const std::size_t prerequisite : group.prerequisites) {
            const Standing standing = of_group(prerequisite);
            if (standing.is_open()) tally.leave_open();
            if (standing.has_failed)
                return {{tally.is_open() ? Verdict::SKIPPED : standing.grade.verdict}, true};
        }
        for (const ScoreGroup::Member& member : group.members) {
            if (!tally.add(member, member.is_test ? of_test(member) : of_group(member.index))) break;
        }
        try {
            return tally.result(ask_grader_);
        } catch (const JudgeError& error) {
            return judge_error(error.what());
        }
    }

    Standing of_test(const ScoreGroup::Member& member) {
        found_.is_read[member.index] = true;
        const TestResult& test = tests_[member.index];
        if (test.verdict == Verdict::SKIPPED) return {};
        if (test.verdict == Verdict::JE) return judge_error(test.message);
        if (is_rejected(test)) return known({test.verdict, member.rejected_points});
        return known({Verdict::AC, member.accepted_points * test.score});
    }

    Standing judge_error(const std::string& cause) {
        if (found_.judge_error.empty()) found_.judge_error = cause;
        return known({Verdict::JE});
    }

    const problem::ScoreTree& tree_;
    const std::vector<TestResult>& tests_;
    const AskGrader& ask_grader_;
    Evaluation found_;
};

}  // namespace

Evaluation evaluate(const problem::ScoreTree& tree, const std::vector<TestResult>& tests,
                    const AskGrader& ask_grader) {
    return Evaluator(tree, tests, ask_grader).run();
}

}  // namespace grader::judge
