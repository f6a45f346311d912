#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "../checker/jury.h"
#include "scratch.h"

namespace package_test {
namespace {

constexpr const char* kInput = "2 3\n2 1\n1 5 2 2\n1 7 1 2\n1 9 1 1\n";
constexpr const char* kAnswer = "12\n7\n-1\n";

Outcome check(const std::string& output, const std::string& answer = kAnswer,
              const std::string& input = kInput) {
    const Scratch scratch;
    scratch.write("in", input);
    scratch.write("out", output);
    scratch.write("ans", answer);
    return scratch.run(LANTERNS_CHECKER, "in out ans");
}

std::string summary(const Outcome& outcome) {
    return std::to_string(outcome.exit_code) + " " + outcome.err;
}

TEST(LanternsChecker, AcceptsTheAnswerHoweverItIsSaved) {
    for (const char* output :
         {kAnswer, "12\r\n7\r\n-1\r\n", "\uFEFF12\n7\n-1\n", "12 7\t-1", "\n12 \n7\n-1\n\n"}) {
        EXPECT_EQ(summary(check(output)), "0 ok 3 totals\n") << output;
    }
}

TEST(LanternsChecker, SaysWhichLineDiffersAndHow) {
    EXPECT_EQ(summary(check("13\n7\n-1\n")), "1 wrong answer line 1: expected 12, found 13 (too high)\n");
    EXPECT_EQ(summary(check("12\n6\n-1\n")), "1 wrong answer line 2: expected 7, found 6 (too low)\n");
    EXPECT_EQ(summary(check("12\n-1\n-1\n")),
              "1 wrong answer line 2: expected 7, found -1 (he can visit every peak)\n");
    EXPECT_EQ(summary(check("12\n7\n9\n")),
              "1 wrong answer line 3: expected -1, found 9 (he cannot visit every peak)\n");
}

TEST(LanternsChecker, DoesNotWrapLargeNumbers) {
    EXPECT_EQ(check("4294967308\n7\n-1\n").exit_code, 1);
    EXPECT_EQ(check("18446744073709551628\n7\n-1\n").exit_code, 2);
}

TEST(LanternsChecker, MalformedOutputIsTheContestantsFault) {
    EXPECT_EQ(summary(check("12\n7\n")),
              "2 wrong output format line 3: the text ends before the total for lantern 3\n");
    EXPECT_EQ(summary(check("12\n7\n-1\n0\n")),
              "2 wrong output format line 4: expected nothing more, found \"0\"\n");
    for (const char* output : {"", "012 7 -1", "+12 7 -1", "12.0 7 -1", "12 7 -", "12 7 -1x", "\xEF\xBB"}) {
        EXPECT_EQ(check(output).exit_code, 2) << output;
    }
    EXPECT_EQ(check(std::string(kAnswer) + '\0').exit_code, 2);
    EXPECT_EQ(check(std::string(1'000'000, '1')).exit_code, 2);
}

TEST(LanternsChecker, ABadAnswerIsTheJurysFaultWhateverTheOutput) {
    for (const char* answer : {"", "12 7", "12 7 -1 4", "12 7 x", "12 7 9", "4 7 -1", "22 7 -1", "12 7 -2"}) {
        for (const char* output : {answer, "junk"}) {
            const Outcome outcome = check(output, answer);
            EXPECT_EQ(summary(outcome).rfind("3 FAIL answer file, line 1: ", 0), 0U) << summary(outcome);
        }
    }
}

TEST(LanternsChecker, ABadInputIsTheJurysFault) {
    EXPECT_EQ(summary(check("1\n", "1\n", "1 1\n1\n2 1 1 1\n")),
              "3 FAIL input file, line 3: p is 2, outside [1, 1]\n");
}

TEST(LanternsChecker, BlamesAMissingFileOnItsAuthor) {
    const Scratch scratch;
    scratch.write("in", kInput);
    scratch.write("ans", kAnswer);
    EXPECT_EQ(scratch.run(LANTERNS_CHECKER, "in absent ans").exit_code, 2);
    EXPECT_EQ(scratch.run(LANTERNS_CHECKER, "in ans absent").exit_code, 3);
    EXPECT_EQ(scratch.run(LANTERNS_CHECKER, "absent ans ans").exit_code, 3);
    EXPECT_EQ(scratch.run(LANTERNS_CHECKER, "in ans").exit_code, 3);
    EXPECT_EQ(scratch.run(LANTERNS_CHECKER, "--testset tests --group 1 in ans ans").exit_code, 0);
}

TEST(LanternsChecker, AnswersAnyBytesWithOneShortPrintableLine) {
    jury::Random random(1);
    for (int round = 0; round < 60; ++round) {
        std::string output = std::string(kAnswer).substr(0, random.between(0, 8));
        for (int left = random.between(8, 300); left > 0; --left)
            output += static_cast<char>(random.between(0, 255));
        const Outcome outcome = check(output);
        ASSERT_TRUE(outcome.exit_code == 1 || outcome.exit_code == 2) << summary(outcome);
        EXPECT_LT(outcome.err.size(), 256U);
        EXPECT_EQ(
            std::count_if(outcome.err.begin(), outcome.err.end(), [](char c) { return c < ' ' || c > '~'; }),
            1);
    }
}

}  // namespace
}  // namespace package_test
