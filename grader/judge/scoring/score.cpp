#include "judge/scoring/score.h"

#include <algorithm>
#include <cmath>

namespace grader::judge {
namespace {

/// So that 0.1 + 0.2 points are 0.3.
double rounded(double points) {
    return std::round(points * 1e6) / 1e6;
}

void score_subtask(const problem::Problem& problem, const problem::Subtask& subtask,
                   const std::vector<TestResult>& tests, SubtaskResult& result) {
    result.verdict = Verdict::AC;
    double lowest = 1;
    double earned = 0;
    double weight = 0;
    for (const problem::TestIndex index : subtask.tests) {
        const TestResult& test = tests[index];
        // A test that the score depends on, and that was not run, leaves it unknown.
        if (test.verdict == Verdict::JE || test.verdict == Verdict::SKIPPED) {
            result.verdict = Verdict::JE;
            result.score = 0;
            return;
        }
        if (result.verdict == Verdict::AC) result.verdict = test.verdict;
        lowest = std::min(lowest, test.score);
        earned += test.score * problem.tests[index].weight;
        weight += problem.tests[index].weight;
        if (settles(subtask, test)) break;
    }
    const bool is_mean = subtask.scoring == problem::Scoring::sum && weight > 0;
    result.score = subtask.points * (is_mean ? earned / weight : lowest);
}

}  // namespace

bool settles(const problem::Subtask& subtask, const TestResult& test) {
    return test.verdict == Verdict::JE ||
           (subtask.scoring == problem::Scoring::min && test.failed() && test.score <= 0);
}

SubmissionResult blank_result(const problem::Problem& problem) {
    SubmissionResult result{
        .max_score = rounded(problem.max_score()), .limits = problem.limits, .samples = problem.samples};
    result.tests.reserve(problem.tests.size());
    for (const problem::Test& test : problem.tests) result.tests.push_back({.name = test.name});
    for (const problem::Subtask& subtask : problem.subtasks) {
        result.subtasks.push_back(
            {.name = subtask.name, .max_score = rounded(subtask.points), .tests = subtask.tests});
    }
    return result;
}

void score(const problem::Problem& problem, SubmissionResult& result, const AskGrader& ask_grader) {
    if (problem.score_tree) {
        score_by_tree(*problem.score_tree, result, ask_grader);
        result.score = rounded(result.score);
        for (SubtaskResult& subtask : result.subtasks) subtask.score = rounded(subtask.score);
        return;
    }
    double total = 0;
    bool is_unknown = std::ranges::any_of(
        result.samples, [&](problem::TestIndex index) { return result.tests[index].verdict == Verdict::JE; });
    bool has_failure = false;
    for (std::size_t index = 0; index < problem.subtasks.size(); ++index) {
        SubtaskResult& subtask = result.subtasks[index];
        score_subtask(problem, problem.subtasks[index], result.tests, subtask);
        total += subtask.score;
        subtask.score = rounded(subtask.score);
        is_unknown = is_unknown || subtask.verdict == Verdict::JE;
        has_failure = has_failure || subtask.verdict != Verdict::AC;
    }
    result.score = rounded(total);
    result.verdict = is_unknown ? Verdict::JE : Verdict::AC;
    const TestResult* failure = result.first_failure();
    if (is_unknown) {
        result.message =
            failure != nullptr ? failure->message : "a test that the score depends on was not run";
    } else if (has_failure) {
        result.verdict = failure->verdict;
    }
}

void fail_whole(SubmissionResult& result, Verdict verdict) {
    result.verdict = verdict;
    for (SubtaskResult& subtask : result.subtasks) subtask.verdict = verdict;
}

}  // namespace grader::judge
