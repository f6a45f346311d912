#include "judge/exec/run_verdict.h"
#include "judge/scoring/score.h"
#include "judge/scoring/test_plan.h"
#include "report/result_json.h"
#include "support/property.h"

namespace grader::testing {
namespace {

using namespace std::chrono_literals;
using judge::SubmissionResult;
using judge::TestResult;
using problem::Problem;

TestResult scoring(double score) {
    if (score < 0) return {.verdict = Verdict::JE};
    if (score == 0) return {.verdict = Verdict::WA};
    return {.verdict = score == 1 ? Verdict::AC : Verdict::PARTIAL, .score = score};
}

Problem with_subtasks(std::size_t tests, std::vector<problem::Subtask> subtasks) {
    Problem problem;
    problem.tests.resize(tests);
    problem.subtasks = std::move(subtasks);
    problem::resolve_includes(problem);
    return problem;
}

/// Plays a grading in which up to `jobs` tests run at once and `pick` chooses the one that finishes next.
SubmissionResult play(const Problem& problem, const std::vector<double>& scores, bool all_tests = false,
                      std::size_t jobs = 1, const std::function<std::size_t(std::size_t)>& pick = {}) {
    SubmissionResult result = judge::blank_result(problem);
    judge::TestPlan plan(problem, all_tests);
    std::vector<problem::TestIndex> running;
    while (plan.has_more() || !running.empty()) {
        while (running.size() < jobs && plan.has_more()) running.push_back(plan.take().value());
        std::swap(running[pick ? pick(running.size()) : 0], running.back());
        const problem::TestIndex index = running.back();
        running.pop_back();
        EXPECT_EQ(result.tests[index].verdict, Verdict::SKIPPED) << "a test ran twice";
        plan.record(index, result.tests[index] = scoring(scores[index]));
    }
    plan.forget_unneeded(result.tests);
    judge::score(problem, result);
    return result;
}

TEST(Scoring, APartlyRightTestDoesNotStopAMinSubtask) {
    const SubmissionResult result =
        play(with_subtasks(3, {{.name = "a", .points = 100, .own_tests = {0, 1, 2}}}), {0.5, 1, 0.3});
    EXPECT_EQ(result.score, 30);
    EXPECT_EQ(result.verdict, Verdict::PARTIAL);
}

TEST(Scoring, ASumSubtaskPaysTheMeanAndNeverStopsEarly) {
    const Problem problem = with_subtasks(
        4, {{.name = "a", .points = 100, .scoring = problem::Scoring::sum, .own_tests = {0, 1, 2, 3}}});
    EXPECT_EQ(play(problem, {0, 1, 0.5, 1}).score, 62.5);
}

TEST(Scoring, ATestSkippedForOneSubtaskStillRunsForAnother) {
    const Problem problem = with_subtasks(3, {{.name = "s1", .points = 30, .own_tests = {0, 1, 2}},
                                              {.name = "s2", .points = 70, .own_tests = {1}}});
    const SubmissionResult result = play(problem, {0, 1, 1});
    EXPECT_EQ(result.score, 70);
    EXPECT_EQ(result.tests[2].verdict, Verdict::SKIPPED);
}

TEST(Scoring, AJudgeErrorIsNeverAZero) {
    const Problem problem = with_subtasks(
        2, {{.name = "a", .points = 30, .own_tests = {0}}, {.name = "b", .points = 70, .own_tests = {1}}});
    const report::Json json = report::to_json(play(problem, {0, -1}));
    EXPECT_EQ(json["verdict"].text(), "JE");
    EXPECT_TRUE(json["score"].is_null());
    EXPECT_EQ(json["subtasks"].items()[0]["score"].number(), 0);
    EXPECT_TRUE(json["subtasks"].items()[1]["score"].is_null());
}

Problem random_problem(Random& random) {
    std::size_t tests = 0;
    std::vector<problem::Subtask> subtasks(static_cast<std::size_t>(random.between(1, 4)));
    for (std::size_t index = 0; index < subtasks.size(); ++index) {
        problem::Subtask& subtask = subtasks[index];
        subtask.name = std::to_string(index);
        subtask.points = random.between(0, 50);
        subtask.scoring = random.between(0, 3) == 0 ? problem::Scoring::sum : problem::Scoring::min;
        for (int count = random.between(1, 4); count > 0; --count) subtask.own_tests.push_back(tests++);
        for (std::size_t earlier = 0; earlier < index; ++earlier) {
            if (random.coin()) subtask.includes.push_back(subtasks[earlier].name);
        }
    }
    return with_subtasks(tests, subtasks);
}

TEST(Scoring, TheResultIsTheSameForAnyOrderOfFinishingAndWithAllTests) {
    for_all([](Random& random) {
        const Problem problem = random_problem(random);
        const std::vector<double> choices{1, 1, 1, 1, 1, 1, 0.5, 0.25, 0, 0, -1};
        std::vector<double> scores(problem.tests.size());
        for (double& score : scores) score = choices[static_cast<std::size_t>(random.between(0, 10))];
        const auto any = [&](std::size_t count) {
            return static_cast<std::size_t>(random.between(0, static_cast<int>(count) - 1));
        };

        const SubmissionResult serial = play(problem, scores);
        RC_ASSERT(report::to_json(play(problem, scores, false, 5, any)).dump() ==
                  report::to_json(serial).dump());
        const SubmissionResult full = play(problem, scores, true, 3, any);
        RC_ASSERT(full.score == serial.score);
        RC_ASSERT(to_string(full.verdict) == to_string(serial.verdict));
        RC_ASSERT(serial.score >= 0 && serial.score <= serial.max_score);
    });
}

TEST(RunVerdict, FollowsFromTheMeasurementsInAFixedOrder) {
    const sandbox::Limits limits{.cpu = 1s, .memory = mib(64)};
    const auto verdict = [&](const sandbox::Measurements& measured) {
        return judge::run_verdict(measured, limits).verdict;
    };
    using sandbox::Stop;
    EXPECT_EQ(verdict({.cpu = 1s, .wall = 100s, .memory = mib(64)}), Verdict::AC);
    EXPECT_EQ(verdict({.cpu = 1001ms}), Verdict::TLE);
    EXPECT_EQ(verdict({.cpu = 2s, .signal = 11}), Verdict::TLE);
    EXPECT_EQ(verdict({.cpu = 2s, .stop = Stop::output}), Verdict::OLE);
    EXPECT_EQ(verdict({.cpu = 2s, .memory = mib(65), .stop = Stop::output}), Verdict::MLE);
    EXPECT_EQ(verdict({.refused_allocation = gib(100)}), Verdict::AC);
    EXPECT_EQ(verdict({.refused_allocation = gib(100), .signal = 6}), Verdict::MLE);
    EXPECT_EQ(verdict({.refused_allocation = mib(32), .signal = 6}), Verdict::JE);
    EXPECT_EQ(verdict({.exit_code = 137}), Verdict::RE);
}

}  // namespace
}  // namespace grader::testing
