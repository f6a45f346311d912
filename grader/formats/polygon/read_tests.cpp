#include <fmt/core.h>

#include <algorithm>

#include <cmath>
#include "formats/polygon/read_document.h"
#include "os/text.h"

namespace grader::formats::polygon {
namespace {

using problem::Problem;
using problem::Source;
using problem::Subtask;

/// One <test>, and what it came to be in the problem.
struct ListedTest {
    Node node;
    std::size_t number = 0;
    std::string group;
    double points = 0;
    bool is_sample = false;
    problem::TestIndex index = 0;
};

class TestsetReader {
public:
    TestsetReader(Import& import, const Document& document)
        : import_(import), problem_(import.problem()), document_(document) {}

    void read() {
        choose_testset(document_.top().child("judging"));
        problem_.limits.time = std::chrono::milliseconds(
            document_.whole_number(document_.child(testset_, "time-limit"), 86'400'000));
        problem_.limits.memory =
            Bytes(document_.whole_number(document_.child(testset_, "memory-limit"), gib(1024).count()));
        list_tests();
        add_tests();
        add_subtasks();
    }

private:
    void choose_testset(const Node& judging) {
        testset_ = judging.find_child_by_attribute("testset", "name", "tests");
        if (testset_.empty()) testset_ = document_.child(judging, "testset");
        for (const Node& other : judging.children("testset")) {
            if (other != testset_)
                import_.note("the testset '" + os::excerpt(text_of(other, "name")) + "' is left out");
        }
    }

    void list_tests() {
        testset_origin_ = problem_.samples_origin = document_.origin(testset_);
        const std::size_t count = document_.whole_number(document_.child(testset_, "test-count"), most_tests);
        for (const Node& node : testset_.child("tests").children("test"))
            tests_.push_back({node, tests_.size() + 1, text_of(node, "group"), document_.points_of(node),
                              node.attribute("sample").as_bool()});
        if (!tests_.empty() && tests_.size() != count)
            document_.fail(testset_,
                           fmt::format("<test-count> is {}, but {} tests are listed", count, tests_.size()));
        while (tests_.size() < count) tests_.push_back({.number = tests_.size() + 1});
        for (const ListedTest& test : tests_) group_points_[test.group] += test.points;
        for (const Node& group : testset_.child("groups").children("group")) {
            const std::string name = text_of(group, "name");
            if (!groups_.emplace(name, group).second)
                document_.fail(group, "two groups are named '" + os::excerpt(name) + "'",
                               "remove one of them");
            if (!group_points_.contains(name))
                import_.note("the group '" + os::excerpt(name) + "' has no tests, and is left out");
            if (!group_points_.contains(name) || group.attribute("points").empty()) continue;
            const double stated = document_.points_of(group);
            if (group_points_[name] == 0 && is_complete(name)) group_points_[name] = stated;
            if (std::abs(group_points_[name] - stated) > 1e-6)
                import_.note(fmt::format(
                    "the group '{}' is worth the {} points of its tests, and not the {} that it states",
                    os::excerpt(name), group_points_[name], stated));
        }
        has_points_ = std::ranges::any_of(group_points_, [](const auto& group) { return group.second > 0; });
    }

    [[nodiscard]] bool is_complete(const std::string& group) const {
        if (!groups_.contains(group)) return false;
        const std::string policy = groups_.at(group).attribute("points-policy").as_string("each-test");
        if (policy != "complete-group" && policy != "each-test")
            refuse(document_.origin(groups_.at(group)), "the points policy '" + os::excerpt(policy) + "'");
        return policy == "complete-group";
    }

    [[nodiscard]] bool jury_mentions(const std::vector<std::string>& words) const {
        const auto* checker = std::get_if<problem::JuryProgram>(&import_.parts().checker);
        return (checker != nullptr && mentions(checker->source, words, "testlib.h")) ||
               (import_.parts().interactor &&
                mentions(import_.parts().interactor->source, words, "testlib.h"));
    }

    [[nodiscard]] bool gives_percent() const {
        return document_.top().child("judging").attribute("treat-points-from-checker-as-percent").as_bool();
    }

    /// What quitp gives for a perfect output.
    [[nodiscard]] problem::FullPoints full_points(const ListedTest& test) const {
        if (is_scored_by_checker_) return problem::unscaled;
        if (gives_percent()) return 100;
        if (test.points > 0) return test.points;
        return is_complete(test.group) && group_points_.at(test.group) > 0 ? group_points_.at(test.group)
                                                                           : problem::unscored;
    }

    void add_tests() {
        const bool gives_points = jury_mentions({"quitp", "_points", "\"points", "'points"});
        // A testlib that is pasted into the source has these words too.
        const bool surely_gives_points =
            jury_mentions({"quitp(", "\"points ", "'points "}) && !jury_mentions({"void quitp("});
        is_scored_by_checker_ = !has_points_ && surely_gives_points && !gives_percent();
        if (jury_mentions({"quitp(", "_pc("}) &&
            std::ranges::any_of(groups_, [&](const auto& group) { return is_complete(group.first); })) {
            import_.note(
                "Polygon does not define a partial score in a complete group; here the group pays by its "
                "lowest test");
        }
        // An older testlib, which may be pasted into the source, has these for validators and refuses them in
        // a checker.
        const bool asks_for_group = jury_mentions({"checker.group()", "checker.testset()"});
        for (const bool wants_samples : {true, false}) {
            for (ListedTest& listed : tests_) {
                if (listed.is_sample == wants_samples) add_test(listed, gives_points, asks_for_group);
            }
        }
    }

    void add_test(ListedTest& listed, bool gives_points, bool asks_for_group) {
        const fs::path input = document_.test_file(testset_, "input-path-pattern", listed.number);
        problem::Test test{
            .name = (listed.group.empty() ? "tests" : listed.group) + "/" + input.filename().string(),
            .input = import_.with_unix_newlines(input, false),
            .answer = import_.with_unix_newlines(
                document_.test_file(testset_, "answer-path-pattern", listed.number), false)};
        if (gives_points) test.full_points = full_points(listed);
        if (asks_for_group) test.checker_arguments = group_arguments(listed.group);
        if (group_points_[listed.group] > 0 && !is_complete(listed.group)) test.weight = listed.points;
        const bool lacks_input = !fs::exists(test.input);
        const bool lacks_answer = !fs::exists(test.answer);
        listed.index = import_.add_test(std::move(test), listed.group);
        if (listed.is_sample && !problem_.is_sample(listed.index)) problem_.samples.push_back(listed.index);
        if (lacks_input && !listed.node.attribute("cmd").empty()) add_recipe(listed);
        if (lacks_answer) problem_.pending.answers.push_back(listed.index);
    }

    void add_recipe(const ListedTest& test) {
        const std::string command = text_of(test.node, "cmd");
        std::vector<std::string> words = os::split(command);
        if (words.empty() || command.find_first_of("\"'<>|") != std::string::npos)
            refuse(document_.origin(test.node), "a generator command with quotes or redirection",
                   "use the full Linux package, which contains the tests");
        const std::string name = words.front();
        words.erase(words.begin());
        if (!generators_.contains(name)) {
            const Node executable =
                document_.top().child("files").child("executables").find_child([&](const Node& node) {
                    const fs::path path = text_of(node.child("source"), "path");
                    return path.stem() == name || path.filename() == name;
                });
            if (executable.empty())
                document_.fail(test.node,
                               "the generator '" + os::excerpt(name) + "' is not among the executables");
            generators_[name] = document_.source_of(executable);
        }
        const std::string file = text_of(test.node, "from-file");
        if (!file.empty()) static_cast<void>(document_.stream_name(test.node, "from-file"));
        problem_.pending.inputs.push_back({test.index, generators_[name], std::move(words), file});
    }

    [[nodiscard]] std::vector<std::string> group_arguments(const std::string& group) const {
        std::vector<std::string> arguments{"--testset", text_of(testset_, "name")};
        if (!group.empty()) arguments.insert(arguments.end(), {"--group", group});
        return arguments;
    }

    /// The group that holds the samples and nothing else, and is worth nothing, is no subtask.
    [[nodiscard]] std::optional<std::string> group_of_samples() const {
        const auto sample = std::ranges::find_if(tests_, &ListedTest::is_sample);
        if (sample == tests_.end() || group_points_.size() == 1 || group_points_.at(sample->group) > 0)
            return std::nullopt;
        const bool is_exact = std::ranges::all_of(
            tests_, [&](const ListedTest& test) { return test.is_sample == (test.group == sample->group); });
        return is_exact ? std::optional(sample->group) : std::nullopt;
    }

    void add_subtasks() {
        const std::optional<std::string> samples = group_of_samples();
        const auto subtask_name = [&](const std::string& group) {
            if (group == samples) return std::string(problem::samples_name);
            return group.empty() ? "tests" : group;
        };
        Prerequisites prerequisites;
        for (const ListedTest& test : tests_) {
            if (test.is_sample) problem_.sample_validator_arguments = group_arguments(test.group);
            if (test.group == samples) continue;
            const std::string name = subtask_name(test.group);
            auto subtask = std::ranges::find(problem_.subtasks, name, &Subtask::name);
            if (subtask == problem_.subtasks.end()) {
                const double points = group_points_[test.group];
                subtask = problem_.subtasks.insert(
                    subtask, {.name = name,
                              .points = points,
                              .scoring = points == 0 || is_complete(test.group) ? problem::Scoring::min
                                                                                : problem::Scoring::sum,
                              .validator_arguments = group_arguments(test.group),
                              .origin = groups_.contains(test.group) ? document_.origin(groups_[test.group])
                                                                     : testset_origin_});
            }
            subtask->own_tests.push_back(test.index);
        }
        for (const auto& [name, group] : groups_) {
            for (const Node& dependency : group.child("dependencies").children("dependency")) {
                const std::string needed = text_of(dependency, "group");
                if (group_points_.contains(needed) || !groups_.contains(needed))
                    prerequisites[subtask_name(name)].push_back(subtask_name(needed));
            }
        }
        if (is_scored_by_checker_) {
            pay_what_checker_gives();
        } else if (!has_points_) {
            pay_for_passing_all(prerequisites);
        }
        apply_prerequisites(problem_, prerequisites, false);
    }

    void pay_what_checker_gives() {
        for (Subtask& subtask : problem_.subtasks) subtask.scoring = problem::Scoring::sum;
        problem_.score_tree = tree_of_subtasks(problem_, "points that only the checker knows");
        for (problem::ScoreGroup& group : problem_.score_tree->groups) {
            if (group.subtask) group.scale = 1;
        }
        import_.note(
            "the tests have no points, so the score is the sum of the checker's, and its maximum is shown as "
            "0; to set one, give the tests 'points' in problem.xml");
    }

    void pay_for_passing_all(Prerequisites& prerequisites) {
        if (problem_.subtasks.size() > 1)
            problem_.subtasks.push_back({.name = "all tests", .origin = testset_origin_});
        Subtask& all = problem_.subtasks.back();
        all.points = pass_fail_points;
        if (group_of_samples()) prerequisites[all.name].emplace_back(problem::samples_name);
        for (const Subtask& subtask : problem_.subtasks) {
            if (&subtask != &all) prerequisites[all.name].push_back(subtask.name);
        }
    }

    Import& import_;
    Problem& problem_;
    const Document& document_;
    Node testset_;
    problem::Origin testset_origin_;
    std::vector<ListedTest> tests_;
    std::map<std::string, Node> groups_;
    std::map<std::string, double> group_points_;
    std::map<std::string, Source> generators_;
    bool has_points_ = false;
    bool is_scored_by_checker_ = false;
};

}  // namespace

void read_testset(Import& import, const Document& document) {
    TestsetReader(import, document).read();
}

}  // namespace grader::formats::polygon
