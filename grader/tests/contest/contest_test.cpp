// Opening contests, and standings from given outcomes.

#include "contest/standings.h"
#include "fixtures.h"
#include "support/property.h"

namespace grader::testing {
namespace {

using namespace std::chrono_literals;
using contest::Keep;
using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const Files plain_tests{{"1.in", "1 2\n"}, {"1.out", "3\n"}};
const Files two_problems = beneath("sum", sum_package()) + beneath("max", plain_tests);

std::string listing(const Files& files, const contest::OpenOptions& options = {}) {
    const Folder folder(beneath("round", files));
    const contest::Contest contest = contest::open_contest(folder / "round", options);
    std::string text = contest.is_lone_problem ? "one problem:" : contest.name + ":";
    for (const contest::ContestProblem& listed : contest.problems)
        text += " " + listed.label + "=" + listed.id;
    return text;
}

TEST(Opening, FoldersAreProblemsUnlessTheyAreOneProblemsParts) {
    EXPECT_EQ(listing(two_problems + Files{{"notes/todo.txt", ""}}), "round: A=max B=sum");
    EXPECT_EQ(listing(beneath("p10", plain_tests) + beneath("p9", plain_tests)), "round: A=p9 B=p10");
    EXPECT_EQ(listing(beneath("wrapped", two_problems)), "round: A=max B=sum");
    EXPECT_EQ(listing(sum_package()), "one problem: A=round");
    EXPECT_EQ(listing(plain_tests), "one problem: A=round");
    EXPECT_EQ(listing(beneath("sum", plain_tests)), "one problem: A=sum");
    EXPECT_EQ(listing(beneath("tests", plain_tests)), "one problem: A=round");
    EXPECT_EQ(listing(beneath("subtask1", plain_tests) + beneath("subtask2", plain_tests),
                      {.expects_contest = true}),
              "one problem: A=round");
    const Files numbered = beneath("1", plain_tests) + beneath("2", plain_tests);
    EXPECT_EQ(listing(numbered), "one problem: A=round");
    EXPECT_EQ(listing(numbered, {.expects_contest = true}), "round: A=1 B=2");
}

TEST(Opening, EachSystemsContestFileGivesNameOrderAndLabels) {
    const std::vector<Files> descriptions{
        {{"contest.yaml",
          "\xEF\xBB\xBFname: Final\r\nproblems: [sum, {path: max, label: B, names: [largest]}]\r\n"}},
        {{"contest.yaml",
          "name: fin\ndescription: Final\ntasks: [sum, max]\nusers: [{username: u, password: "
          "p}]\ntoken_mode: disabled\n"}},
        {{"contest.yaml", "nome_breve: fin\nnome: Final\nproblemi: [sum, max]\n"}},
        {{"contest.yaml", "id: fin\nname: Final\nduration: 5:00:00\n"},
         {"problems.yaml",
          "- {id: max, label: B, ordinal: 2, rgb: '#ff0000'}\n- {id: sum, label: A, ordinal: 1}\n"}},
        {{"contest.xml",
          R"(<contest><names><name language="russian" value="x"/><name language="english" value="Final"/></names>
<problems><problem index="A" url="https://example.org/p/u/sum"/><problem index="B" url="https://example.org/p/u/max"/></problems></contest>)"}}};
    for (const Files& description : descriptions) {
        const Files problems =
            description.contains("contest.xml") ? beneath("problems", two_problems) : two_problems;
        EXPECT_EQ(listing(problems + description), "Final: A=sum B=max") << description.begin()->second;
    }
}

TEST(Opening, FaultsOfAContestFileAreNamedWithTheirLine) {
    const auto refuses = [](const std::string& yaml, const std::string& words) {
        EXPECT_THAT([&] { listing(two_problems + Files{{"contest.yaml", "name: x\n" + yaml}}); },
                    ThrowsMessage<InputError>(AllOf(HasSubstr("contest.yaml:2"), HasSubstr(words))));
    };
    refuses("problems: [summ]\n", "did you mean 'sum'");
    refuses("problems: [sum, sum]\n", "two problems");
    refuses("problems: [../round/../..]\n", "leads out");
    refuses("kep: last\n", "keep");
}

TEST(Opening, AnUnlistedProblemIsNamedAndTheContestsLimitsApply) {
    const Folder folder(
        two_problems +
        Files{{"contest.yaml", "problems: [sum]\nlimits: {languages: {python: {time_factor: 3}}}\n"}});
    const contest::Contest contest = contest::open_contest(folder.path());
    EXPECT_THAT(contest.notes, ElementsAre(HasSubstr("'max' is left out")));
    const problem::Problem problem = contest::open_problem(contest, contest.problems.at(0));
    EXPECT_EQ(problem.limits_for("python").time, 3s);
    EXPECT_EQ(problem.limits_for("c").time, 1s);
}

TEST(Opening, ZipsAreProblemsAndContestsAndErrorsNameThem) {
    const Folder folder(beneath("round", two_problems + Files{{"bad/problem.yaml", "format: 1\nnam: x\n"}}));
    for (const char* packed : {"round/sum", "round/bad", "round"}) pack(folder / packed);
    const contest::Contest contest = contest::open_contest(folder / "round.zip");
    ASSERT_EQ(contest.problems.size(), 3);
    EXPECT_EQ(contest::open_problem(contest, contest.problems[2]).title(), "Sum");
    EXPECT_THAT([&] { contest::open_problem(contest, contest.problems[0]); },
                ThrowsMessage<InputError>(HasSubstr("round.zip/bad.zip/problem.yaml:2")));
}

TEST(Opening, AContestsOwnFolderIsTrusted) {
    const Folder folder(two_problems + Files{{"common/shared.ans", "3\n"}});
    fs::remove(folder / "sum/data/sample/1.ans");
    fs::create_symlink("../../../common/shared.ans", folder / "sum/data/sample/1.ans");
    const contest::Contest contest = contest::open_contest(folder.path());
    EXPECT_EQ(os::read_file(contest::open_problem(contest, contest.problems.at(1)).tests.at(0).answer),
              "3\n");
}

contest::Outcome outcome(const std::vector<double>& points, Verdict verdict = Verdict::WA) {
    contest::Outcome made{.result = {.verdict = verdict}};
    for (const double score : points) {
        made.subtasks.push_back({{.verdict = verdict, .score = score}});
        made.result.score += score;
    }
    return made;
}

const problem::Problem three_subtasks{.subtasks = {{}, {}, {}}};

TEST(Standings, EachRuleCombinesAttemptsItsOwnWay) {
    const std::vector attempts{outcome({30, 0, 5}), outcome({0, 50, 0}), outcome({0, 0, 0}, Verdict::CE)};
    EXPECT_EQ(contest::tally_of(attempts, Keep::best, three_subtasks).score, 50);
    EXPECT_EQ(contest::tally_of(attempts, Keep::last, three_subtasks).score, 0);
    const contest::Tally combined = contest::tally_of(attempts, Keep::subtasks, three_subtasks);
    EXPECT_EQ(combined.score, 85);
    EXPECT_THAT(combined.counted, ElementsAre(1, 0));

    problem::Problem tree = three_subtasks;
    tree.score_tree = problem::ScoreTree{.groups = {{.fold = problem::ScoreGroup::Fold::min}}};
    EXPECT_EQ(contest::tally_of(attempts, Keep::subtasks, tree).score, 50);
}

TEST(Standings, AJudgeErrorInAnAttemptThatMayCountLeavesTheScoreOpen) {
    const std::vector attempts{outcome({0, 0, 0}, Verdict::JE), outcome({30, 0, 0})};
    EXPECT_EQ(contest::tally_of(attempts, Keep::best, three_subtasks).score, std::nullopt);
    EXPECT_EQ(contest::tally_of(attempts, Keep::subtasks, three_subtasks).score, std::nullopt);
    EXPECT_EQ(contest::tally_of(attempts, Keep::last, three_subtasks).score, 30);
}

TEST(Standings, AnotherTimeLimitMattersOnlyWhereItChangesWhatCounts) {
    std::vector attempts{outcome({30, 50, 0}), outcome({30, 0, 0})};
    attempts[0].result.score_if_stricter = attempts[0].result.score_if_looser = 80;
    attempts[1].result.score_if_stricter = 0;
    attempts[1].result.score_if_looser = 30;
    EXPECT_FALSE(contest::tally_of(attempts, Keep::best, three_subtasks).hangs_on_time_limit());
    EXPECT_TRUE(contest::tally_of(attempts, Keep::last, three_subtasks).hangs_on_time_limit());
}

TEST(Standings, RanksCountThoseAheadAndTheRulesAreOrdered) {
    for_all([](Random& random) {
        contest::Matching matching;
        std::vector<contest::Outcome> outcomes;
        for (int count = random.between(1, 6); count > 0; --count) {
            contest::Contestant& contestant = matching.contestants.emplace_back();
            for (int attempts = random.between(0, 3); attempts > 0; --attempts) {
                contestant.attempts.emplace_back();
                const auto third = [&] { return random.between(0, 2) * 0.1; };
                outcomes.push_back(outcome({third(), third(), third()}));
            }
        }
        std::vector<double> sums;
        for (const Keep keep : {Keep::last, Keep::best, Keep::subtasks}) {
            const contest::Standings standings =
                contest::rank({.problems = {{}}}, {three_subtasks}, matching, outcomes, {keep});
            RC_ASSERT(standings.rows.size() == matching.contestants.size());
            double& sum = sums.emplace_back();
            for (const contest::Row& row : standings.rows) {
                const auto ahead = std::ranges::count_if(standings.rows, [&](const contest::Row& other) {
                    return *other.total > *row.total + 0.01;
                });
                RC_ASSERT(*row.rank == static_cast<std::size_t>(ahead) + 1);
                sum += std::round(*row.total * 10);
            }
        }
        RC_ASSERT(std::ranges::is_sorted(sums));
    });
}

}  // namespace
}  // namespace grader::testing
