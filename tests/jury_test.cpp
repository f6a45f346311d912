// The parts of jury.h that the programs of Lanterns do not use. A verdict ends the process, so these tests
// reach it in a child.
#include "../checker/jury.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <limits>
#include <set>
#include <string>
#include <vector>

#include "scratch.h"

namespace package_test {
namespace {

using testing::ExitedWithCode;

jury::Reader output_of(const std::string& bytes) {
    const Scratch scratch;
    scratch.write("out", bytes);
    return {std::fopen(scratch.path("out").c_str(), "rb"), jury::Reader::Author::kContestant, "output file"};
}

// Makes standard input a pipe that holds `bytes`, and returns its writing end.
int feed_stdin(const std::string& bytes) {
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0 || dup2(ends[0], STDIN_FILENO) < 0 ||
        write(ends[1], bytes.data(), bytes.size()) < 0) {
        jury::fail("cannot make a pipe");
    }
    return ends[1];
}

// Plays one round against a contestant who has written `reply`, stays connected and reads nothing.
[[noreturn]] void interact(const Scratch& scratch, const std::string& reply) {
    alarm(20);
    feed_stdin(reply);
    std::array<int, 2> ends{};
    if (pipe(ends.data()) != 0 || dup2(ends[1], STDOUT_FILENO) < 0) jury::fail("cannot make a pipe");
    close(ends[0]);
    const std::string input = scratch.path("in");
    const std::string result = scratch.path("result");
    const std::array<const char*, 3> argv = {"interactor", input.c_str(), result.c_str()};
    jury::Interactor interactor(3, argv.data());
    const jury::Int limit = interactor.input.read_int("n");
    interactor.send("up to ", limit);
    interactor.record("guess ", interactor.contestant.read_int(1, limit, "the guess"));
    jury::accept();
}

[[noreturn]] void validate_word(const std::string& input) {
    close(feed_stdin(input));
    const char* name = "validator";
    jury::Validator in(1, &name);
    in.read_ints(2, -5, 5, "x");
    in.space();
    in.read_word(1, 3, "ab", "s");
    in.newline();
    in.finish();
}

TEST(JuryVerdicts, PointsAreSpeltPlainly) {
    EXPECT_EXIT(jury::points(0.42, "after ", 3, " tries"), ExitedWithCode(7),
                "^points 0\\.42 after 3 tries\n$");
    EXPECT_EXIT(jury::points(100), ExitedWithCode(7), "^points 100\n$");
    EXPECT_EXIT(jury::points(0), ExitedWithCode(7), "^points 0\n$");
}

TEST(JuryVerdicts, ImpossiblePointsAreTheJurysFault) {
    EXPECT_EXIT(jury::points(-1), ExitedWithCode(3), "^FAIL points must be");
    EXPECT_EXIT(jury::points(std::numeric_limits<double>::quiet_NaN()), ExitedWithCode(3),
                "^FAIL points must be");
}

TEST(JuryVerdicts, QuotedTextIsShortAndPrintable) {
    EXPECT_EQ(jury::quoted("a\x1b\xff"), "\"a\\x1b\\xff\"");
    EXPECT_EQ(jury::quoted(std::string(33, 'x')), "\"" + std::string(32, 'x') + "...\"");
}

TEST(JuryReader, ReadsEachKindOfValue) {
    jury::Reader reader = output_of("\xEF\xBB\xBFtwo words\r\n-9223372036854775808 2.5e-1\r\nword \r\n");
    EXPECT_EQ(reader.read_line("title"), "two words");
    EXPECT_EQ(reader.read_int("x"), std::numeric_limits<jury::Int>::min());
    EXPECT_EQ(reader.read_real("y"), 0.25);
    EXPECT_FALSE(reader.at_end());
    EXPECT_EQ(reader.read_token("z"), "word");
    EXPECT_TRUE(reader.at_end());
}

TEST(JuryReader, KeepsBytesThatOnlyBeginLikeAByteOrderMark) {
    EXPECT_EQ(output_of("\xEF\xBB\x80z").read_token("x"), "\xEF\xBB\x80z");
    EXPECT_EQ(output_of("\xEF").read_token("x"), "\xEF");
}

TEST(JuryReader, RefusesRealsThatAreNotFiniteDecimals) {
    for (const char* text : {"nan", "inf", "1e999", "0x10", "1.2.3", "-", "1,5"}) {
        EXPECT_EXIT(output_of(text).read_real("x"), ExitedWithCode(2), "expected a number for x") << text;
    }
}

TEST(JuryInteractor, NeitherWaitsForMoreThanALineNorDiesOfAClosedPipe) {
    const Scratch scratch;
    scratch.write("in", "9\n");
    EXPECT_EXIT(interact(scratch, "5\n"), ExitedWithCode(0), "^ok");
    EXPECT_EQ(scratch.read("result"), "guess 5\n");
    EXPECT_EXIT(interact(scratch, "10\n"), ExitedWithCode(1), "^wrong answer line 1: the guess is 10");
}

TEST(JuryValidator, ReadsListsAndWords) {
    EXPECT_EXIT(validate_word("-5 5 aba\n"), ExitedWithCode(0), "^$");
    EXPECT_EXIT(validate_word("-0 5 aba\n"), ExitedWithCode(3), "column 1: expected an integer for x");
    EXPECT_EXIT(validate_word("-5 5 abc\n"), ExitedWithCode(3), "column 8: s may not contain \"c\"");
    EXPECT_EXIT(validate_word("-5 5 abab\n"), ExitedWithCode(3), "column 6: .s. is 4, outside");
}

TEST(JuryRandom, IsSplitMix64) {
    jury::Random random(0);
    EXPECT_EQ(random.next(), 0xe220a8397b1dcdafULL);
    EXPECT_EQ(random.next(), 0x6e789e6aa1b965f4ULL);
}

TEST(JuryRandom, DrawsEveryValueOfARangeAndNoOther) {
    jury::Random random(1);
    std::set<int> seen;
    for (int i = 0; i < 200; ++i) seen.insert(random.between(-2, 2));
    EXPECT_EQ(seen, (std::set<int>{-2, -1, 0, 1, 2}));
    EXPECT_EQ(jury::Random(0).between<std::uint64_t>(0, UINT64_MAX), 0xe220a8397b1dcdafULL);
    EXPECT_EXIT(random.between(1, 0), ExitedWithCode(3), "empty range");
}

TEST(JuryRandom, ShufflesIntoEveryOrder) {
    jury::Random random(1);
    const std::vector<int> sorted = {1, 2, 3};
    std::set<std::vector<int>> orders;
    for (int i = 0; i < 200; ++i) {
        std::vector<int> items = sorted;
        random.shuffle(items);
        ASSERT_TRUE(std::is_permutation(items.begin(), items.end(), sorted.begin()));
        orders.insert(items);
    }
    EXPECT_EQ(orders.size(), 6U);
}

}  // namespace
}  // namespace package_test
