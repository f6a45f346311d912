// The parts that need no sandbox: words of the plan, templates, the shrinker and the mutations.

#include <gmock/gmock.h>

#include <set>
#include <sstream>
#include <utility>

#include "authoring/generate/plan.h"
#include "authoring/search/input_pool.h"
#include "authoring/search/mutations.h"
#include "authoring/search/shrink.h"
#include "authoring/search/templates.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::IsSupersetOf;

std::string random_text(Random& random, std::string_view alphabet, std::size_t longest) {
    std::string text(random.below(longest + 1), ' ');
    for (char& letter : text) letter = alphabet[random.below(alphabet.size())];
    return text;
}

TEST(PlanWords, AnyArgumentsSurviveBeingWrittenAndRead) {
    Random random(1, 0);
    for (int round = 0; round < 2000; ++round) {
        PlanLine plan_line{.generator_name = "g"};
        Arguments words{"g"};
        while (random.below(4) != 0)
            words.push_back(plan_line.arguments.emplace_back(random_text(random, "a \"\\#\t=", 6)));
        ASSERT_EQ(split_words(plan_line.command(), {}), words) << plan_line.command();
    }
}

std::set<std::string> all_fillings(const std::string& argument) {
    std::set<std::string> seen;
    Random random(1, 0);
    for (int round = 0; round < 300; ++round) seen.insert(fill_template({argument}, random).at(0));
    return seen;
}

TEST(Templates, GiveEveryValueAndNoOther) {
    EXPECT_THAT(all_fillings("n=1..3"), ElementsAre("n=1", "n=2", "n=3"));
    EXPECT_THAT(all_fillings("-2..-1"), ElementsAre("-1", "-2"));
    EXPECT_THAT(all_fillings("x-1..2"), ElementsAre("x-1", "x-2"));
    EXPECT_THAT(all_fillings("{a,{b,},8..9}"), ElementsAre("", "8", "9", "a", "b"));
    EXPECT_THAT(all_fillings("1..2x3..4"), ElementsAre("1x3", "1x4", "2x3", "2x4"));
    for (const char* plain : {"../x", "{a}", "a..b", "{,", "1..", "...", "1..99999999999999999999"})
        EXPECT_THAT(all_fillings(plain), ElementsAre(plain));
}

TEST(Templates, KnowTheUsualWaysToWriteASeed) {
    Random random(1, 0);
    for (const Arguments& arguments : {Arguments{"5", "seed=0"}, {"5", "--seed=0"}, {"5", "--seed", "0"}}) {
        const Arguments seeded = with_fresh_seed(arguments, random);
        EXPECT_EQ(seeded.size(), arguments.size());
        EXPECT_NE(seeded.back(), arguments.back());
        EXPECT_EQ(number_arguments(seeded).size(), 1U);
    }
    EXPECT_THAT(with_fresh_seed({"5"}, random), ElementsAre("5", ::testing::StartsWith("seed=")));
}

std::string shrunk(const std::string& text, const std::function<bool(std::istream&)>& fails) {
    return shrink_text(
        text,
        [&](const std::string& candidate) {
            std::istringstream in(candidate);
            std::string extra;
            return fails(in) && !in.fail() && !(in >> extra);
        },
        [] { return true; });
}

std::vector<int> read_numbers(std::istream& in, int count) {
    std::vector<int> numbers(static_cast<std::size_t>(std::clamp(count, 0, 1000)));
    for (int& number : numbers) in >> number;
    return numbers;
}

int read_number(std::istream& in) {
    return read_numbers(in, 1).front();
}

/// Of 600 edits of the examples, the different ones that a format allows.
std::set<std::string> legal_edits(const std::vector<std::string>& texts,
                                  const std::function<bool(std::istream&)>& is_legal) {
    std::vector<InputPool::Example> examples;
    for (const std::string& text : texts) examples.push_back({"", text});
    InputPool pool(examples, {}, 1);
    std::set<std::string> legal;
    for (int round = 0; round < 600; ++round) {
        InputPool::Offspring offspring = pool.next();
        std::istringstream in(offspring.text);
        std::string extra;
        if (is_legal(in) && !in.fail() && !(in >> extra) && legal.insert(offspring.text).second)
            pool.accept(std::move(offspring), {});
    }
    return legal;
}

TEST(InputPool, MakesSmallTreesOfALargeOne) {
    constexpr int size = 1500;
    Random random(1, 0);
    std::string tree = std::to_string(size) + "\n";
    for (int vertex = 2; vertex <= size; ++vertex)
        tree += std::to_string(random.between(1, vertex - 1)) + " " + std::to_string(vertex) + "\n";
    const std::set<std::string> trees = legal_edits({tree}, [](std::istream& in) {
        const int n = read_number(in);
        std::map<int, int> part;
        for (int vertex = 1; vertex <= n && n <= 20; ++vertex) part[vertex] = vertex;
        for (int edge = 1; edge < n; ++edge) {
            const std::vector<int> ends = read_numbers(in, 2);
            if (!part.contains(ends[0]) || !part.contains(ends[1]) || part[ends[0]] == part[ends[1]])
                return false;
            const int old = part[ends[0]];
            const int joined = part[ends[1]];
            for (auto& [vertex, name] : part) name = name == old ? joined : name;
        }
        return n > 0;
    });
    EXPECT_GT(trees.size(), 150U);
}

TEST(InputPool, KeepsTheCountsOfCasesAndGridsTrue) {
    const std::set<std::string> grids = legal_edits(
        {"2\n3 9\n..#....#.\n#..#..#..\n.........\n6 1\n.\n#\n.\n.\n.\n#\n"}, [](std::istream& in) {
            for (int cases = read_number(in); cases > 0 && in; --cases) {
                const std::vector<int> sides = read_numbers(in, 2);
                for (int row = 0; row < sides[0]; ++row) {
                    std::string word;
                    if (!(in >> word) || std::cmp_not_equal(word.size(), sides[1]) ||
                        word.find_first_not_of(".#") != std::string::npos)
                        return false;
                }
            }
            return true;
        });
    EXPECT_GT(grids.size(), 300U);
    for (const char* start : {"1\n", "3\n", "2\n4 9\n", "2\n3 8\n"})
        EXPECT_THAT(grids, Contains(::testing::StartsWith(start)));
}

TEST(InputPool, BreaksAHabitOfTheTestsThatTheValidatorDoesNotShare) {
    bool has_tie = false;
    legal_edits({"7\n2 3 5 8 13 21 34\n", "3\n4 6 90\n"}, [&](std::istream& in) {
        const std::vector<int> numbers = read_numbers(in, read_number(in));
        const bool is_legal = in && std::ranges::is_sorted(numbers);
        has_tie = has_tie || (is_legal && std::ranges::adjacent_find(numbers) != numbers.end());
        return is_legal;
    });
    EXPECT_TRUE(has_tie);
}

TEST(InputPool, AnOutlineOfAnyTextKeepsItsTokensAndCanBeEdited) {
    Random random(1, 0);
    for (int round = 0; round < 300; ++round) {
        const std::string text =
            random_text(random, "0112239-a.   \n\n\n", 30) + (round % 7 == 0 ? " 4000000000000000000\n" : "");
        ASSERT_EQ(os::split(OutlineGuesser().guess(text).text()), os::split(text)) << text;
        InputPool pool({{"", text}}, {}, 1);
        for (int edit = 0; edit < 20 && !pool.empty(); ++edit) pool.accept(pool.next(), {random.below(1000)});
    }
}

TEST(Shrink, KeepsParallelArraysInStep) {
    const auto has_equal_column = [](std::istream& in) {
        const int n = read_number(in);
        const std::vector<int> first = read_numbers(in, n);
        const std::vector<int> second = read_numbers(in, n);
        return std::ranges::mismatch(first, second, std::not_equal_to()).in1 != first.end();
    };
    EXPECT_EQ(shrunk("5\n1 2 7 4 5\n9 8 7 6 4\n", has_equal_column), "1\n7\n7\n");
}

TEST(Shrink, KeepsAPermutationWhole) {
    const auto has_descent = [](std::istream& in) {
        const std::vector<int> order = read_numbers(in, read_number(in));
        const std::set<int> values(order.begin(), order.end());
        return !order.empty() && values.size() == order.size() && *values.begin() == 1 &&
               std::cmp_equal(*values.rbegin(), order.size()) && !std::ranges::is_sorted(order);
    };
    EXPECT_EQ(shrunk("7\n1 2 3 7 4 5 6\n", has_descent), "2\n2 1\n");
}

TEST(Shrink, DropsWholeCasesAndLetters) {
    const auto has_double_letter = [](std::istream& in) {
        bool found = false;
        for (int cases = read_number(in); cases > 0 && in; --cases) {
            const int length = read_number(in);
            std::string word;
            if (!(in >> word) || std::cmp_not_equal(word.size(), length)) return false;
            found = found || std::ranges::adjacent_find(word) != word.end();
        }
        return found;
    };
    EXPECT_EQ(shrunk("3\n3\nabc\n6\nabccba\n2\nxy\n", has_double_letter), "1\n2\ncc\n");
}

TEST(Shrink, OnAnyTextEndsWithOneThatStillFails) {
    Random random(2, 0);
    for (int round = 0; round < 300; ++round) {
        const std::string text = "x" + random_text(random, "0123-9a  \n\n", 60) + "\n";
        const std::size_t modulus = random.below(4) + 1;
        const auto fails = [&](const std::string& candidate) {
            return candidate == text || (candidate.find('x') != std::string::npos &&
                                         std::hash<std::string>()(candidate) % modulus == 0);
        };
        const std::string result = shrink_text(text, fails, [] { return true; });
        ASSERT_TRUE(fails(result)) << text;
        ASSERT_FALSE(is_smaller(text, result)) << text;
    }
}

std::vector<std::string> mutants_of(const std::string& source) {
    std::vector<std::string> mutants;
    for (const Mutation& mutation : find_mutations(source)) mutants.push_back(mutation.applied_to(source));
    return mutants;
}

TEST(Mutations, CoverEachKindOfSlip) {
    EXPECT_THAT(mutants_of("a < b"), ElementsAre("a <= b"));
    EXPECT_THAT(mutants_of("n - 1"), ElementsAre("n + 1", "n - 2", "n - 0"));
    EXPECT_THAT(mutants_of("std::min(a, b)"), ElementsAre("std::max(a, b)"));
    EXPECT_THAT(mutants_of("long long x; long double y; int64_t z;"),
                ElementsAre("int x; long double y; int64_t z;", "long long x; double y; int64_t z;",
                            "long long x; long double y; int32_t z;"));
    EXPECT_THAT(mutants_of("#define ll long long\n"), ElementsAre("#define ll int\n"));
    EXPECT_THAT(mutants_of("x = 1'000'000LL;"), Contains("x = (1'000'000LL / 2);"));
    EXPECT_THAT(mutants_of("if (f(a, b) && c[i] || d) g();"),
                ::testing::UnorderedElementsAre("if (0) g();", "if (1 && c[i] || d) g();",
                                                "if (f(a, b) && 1 || d) g();", "if (0 || d) g();",
                                                "if (f(a, b) && c[i] || 0) g();"));
    EXPECT_THAT(mutants_of("for (; i < n && j > k;)"),
                IsSupersetOf({"for (; i <= n && j > k;)", "for (; i < n && j >= k;)"}));
}

TEST(Mutations, LeaveCommentsStringsAndTemplatesAlone) {
    EXPECT_THAT(
        mutants_of(
            "#include <vector>\n// a < 1\n/* b + 2 */ s = \"x < 1 \\\" + 2\"; c = '<'; r = R\"x(\" < 1)x\";\n"
            "vector<pair<int, int>> v; static_cast<int>(-x); for (auto&& e : v); bool operator<(T o);"),
        IsEmpty());
}

TEST(Mutations, StayWithinAnyText) {
    Random random(3, 0);
    for (int round = 0; round < 3000; ++round) {
        const std::string source = random_text(random, "<>&&||()[]{}\"'\\/*#R1.e+-;if \n\xFF", 40);
        for (const Mutation& mutation : find_mutations(source)) {
            ASSERT_LE(mutation.offset + mutation.length, source.size()) << source;
            ASSERT_NE(mutation.applied_to(source), source);
        }
    }
}

}  // namespace
}  // namespace grader::authoring
