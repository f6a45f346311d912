#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "scratch.h"

namespace package_test {
namespace {

// Its second lantern is dark where it is sold, which is legal.
constexpr const char* kValid = "3 2\n2 1 3\n1 1000000 1 3\n2 5 2 3\n";

std::string validate(const std::string& input, const std::string& arguments = "") {
    const Outcome outcome = Scratch().run(LANTERNS_VALIDATOR, arguments, input);
    return std::to_string(outcome.exit_code) + " " + outcome.err;
}

TEST(LanternsValidator, AcceptsALegalInput) {
    EXPECT_EQ(validate(kValid), "0 ");
    EXPECT_EQ(validate(kValid, "--group subtask1 --max_n=3 --max_k=2 --rising=false"), "0 ");
    EXPECT_EQ(validate("2 1\n1 2\n1 1 1 1\n", "--rising=true"), "0 ");
}

TEST(LanternsValidator, NamesThePlaceAndCauseOfEachFault) {
    const std::vector<std::pair<std::string, std::string>> cases = {
        {"", "line 1, column 1: expected n, found the end of the file"},
        {"\xEF\xBB\xBF"
         "1 1\n",
         "line 1, column 1: found a byte order mark (BOM); save the file without it"},
        {"\xFF\xFE"
         "1",
         "line 1, column 1: found a UTF-16 byte order mark (BOM); save the file as UTF-8 without it"},
        {"1 1\r\n",
         "line 1, column 4: expected the end of the line, found a carriage return (\\r); save the file with "
         "LF line ends"},
        {"1  1\n", "line 1, column 3: expected k, found a space"},
        {"1\t1\n", "line 1, column 2: expected a space, found a tab"},
        {"01 1\n", "line 1, column 1: expected an integer for n, found \"01\""},
        {"0 1\n", "line 1, column 1: n is 0, outside [1, 2000]"},
        {"1 2001\n", "line 1, column 3: k is 2001, outside [1, 2000]"},
        {"2 1\n1 3\n", "line 2, column 3: h is 3, outside [1, 2]"},
        {"2 1\n2 2\n", "line 2, column 3: peaks 1 and 2 both have height 2"},
        {"1 1\n1 \n", "line 2, column 2: expected the end of the line, found a space"},
        {"1 1\n1\n2 1 1 1\n", "line 3, column 1: p is 2, outside [1, 1]"},
        {"1 1\n1\n1 0 1 1\n", "line 3, column 3: c is 0, outside [1, 1000000]"},
        {"1 1\n1\n1 1000001 1 1\n", "line 3, column 3: c is 1000001, outside [1, 1000000]"},
        {"1 1\n1\n1 1 0 1\n", "line 3, column 5: a is 0, outside [1, 1]"},
        {"1 1\n1\n1 1 1 2\n", "line 3, column 7: b is 2, outside [1, 1]"},
        {"2 1\n1 2\n1 1 2 1\n", "line 3, column 7: b is 1, less than a, which is 2"},
        {"1 1\n1\n1 1 1 1", "line 3, column 8: expected the end of the line, found the end of the file"},
        {"1 1\n1\n1 1 1 1\n\n", "line 4, column 1: expected the end of the file, found the end of the line"},
    };
    for (const auto& [input, message] : cases) EXPECT_EQ(validate(input), "3 FAIL " + message + "\n");
}

TEST(LanternsValidator, AppliesASubtasksConstraints) {
    EXPECT_EQ(validate(kValid, "--max_n=2"), "3 FAIL line 1, column 1: n is 3, outside [1, 2]\n");
    EXPECT_EQ(validate(kValid, "--max_k=1"), "3 FAIL line 1, column 3: k is 2, outside [1, 1]\n");
    EXPECT_EQ(validate(kValid, "--rising=true"),
              "3 FAIL line 2, column 1: peak 1 has height 2, but h_i must equal i\n");
}

TEST(LanternsValidator, RefusesAMisspeltConstraint) {
    EXPECT_EQ(validate(kValid, "--maxn=2"), "3 FAIL unknown argument \"maxn\"\n");
    EXPECT_EQ(validate(kValid, "--rising=yes"), "3 FAIL rising must be true or false, not \"yes\"\n");
}

TEST(LanternsValidator, LogsTheBoundsThatWereHit) {
    const Scratch scratch;
    ASSERT_EQ(scratch.run(LANTERNS_VALIDATOR, "--max_n=3 --testOverviewLogFileName log", kValid).exit_code,
              0);
    EXPECT_EQ(scratch.read("log"),
              "\"a\": min-value-hit\n"
              "\"b\": max-value-hit\n"
              "\"c\": max-value-hit\n"
              "\"h\": min-value-hit max-value-hit\n"
              "\"k\":\n"
              "\"n\": max-value-hit\n"
              "\"p\": min-value-hit\n");
}

}  // namespace
}  // namespace package_test
