#include "judge/checking/comparer.h"

#include "judge/checking/standalone_comparer.h"
#include "os/text.h"
#include "support/property.h"
#include "support/support.h"

namespace grader::testing {
namespace {

using problem::Comparer;
using Layout = Comparer::Layout;

class Comparing : public ::testing::Test {
protected:
    judge::Ruling rule(const Comparer& comparer, const std::string& answer, const std::string& output) {
        fs::remove(folder_ / "output");
        fs::remove(folder_ / "answer");
        return judge::compare(comparer, folder_.write("output", output), folder_.write("answer", answer));
    }
    bool accepts(const Comparer& comparer, const std::string& answer, const std::string& output) {
        return rule(comparer, answer, output).verdict == Verdict::AC;
    }

    const Comparer floats_{.absolute_tolerance = 1e-4, .relative_tolerance = 1e-4};
    Folder folder_;
};

/// The rules written out plainly, on whole strings.
std::vector<std::vector<std::string>> canonical(Layout layout, const std::string& text) {
    if (layout == Layout::exact) return {{os::replace_all(text, "\r\n", "\n")}};
    if (layout == Layout::tokens) return {os::split(text)};
    std::vector<std::vector<std::string>> lines;
    for (const std::string& line : os::lines_of(text)) lines.push_back(os::split(line));
    if (layout == Layout::filled_lines) std::erase(lines, std::vector<std::string>());
    while (!lines.empty() && lines.back().empty()) lines.pop_back();
    return lines;
}

TEST_F(Comparing, AgreesWithThePlainDefinitionAlsoAcrossBufferEdges) {
    for_all([this](Random& random) {
        const auto layout = static_cast<Layout>(random.between(0, 3));
        std::string start;
        if (random.coin())
            start = std::string(static_cast<std::size_t>(random.between(65520, 65540)),
                                random.coin() ? 'a' : ' ');
        const std::string common = random.text("ab  \n\r", 8);
        const std::string answer = start + common + random.text("a \n", 3);
        const std::string output = start + random.text(" \n", 1) + common + random.text("a \n\r", 3);
        RC_ASSERT(accepts({layout}, answer, output) ==
                  (canonical(layout, answer) == canonical(layout, output)));
    });
}

TEST_F(Comparing, ABomAndCrlfInTheOutputAreAccepted) {
    for (const Layout layout : {Layout::tokens, Layout::lines, Layout::filled_lines, Layout::exact}) {
        EXPECT_TRUE(accepts({layout}, "1 2\n3\n",
                            "\xEF\xBB\xBF"
                            "1 2\r\n3\r\n"));
    }
}

TEST_F(Comparing, SaysWhichLineDiffersAndHow) {
    EXPECT_EQ(rule({}, "1\n2\n3\n", "1\n2\n4\n").message, "line 3: expected '3', found '4'");
    EXPECT_EQ(rule({}, "1\n2\n", "1\n").message, "the output ends early: line 2 should go on with '2'");
    EXPECT_EQ(rule({}, "1\n", "1\n\n5").message, "line 3: extra output '5'");
    EXPECT_EQ(rule({Layout::lines}, "1\n2\n", "1 2\n").message, "line 1: '2' belongs on line 2");
}

TEST_F(Comparing, CaseMattersUnlessItIsIgnored) {
    EXPECT_FALSE(accepts({}, "YES", "Yes"));
    EXPECT_TRUE(accepts({.ignore_case = true}, "YES", "Yes"));
}

TEST_F(Comparing, InfinityAndNanAreNeverWithinATolerance) {
    EXPECT_FALSE(accepts(floats_, "inf", "0"));
    EXPECT_FALSE(accepts(floats_, "inf", "-inf"));
    EXPECT_TRUE(accepts(floats_, "inf", "inf"));
    EXPECT_FALSE(accepts(floats_, "1.0", "nan"));
    EXPECT_FALSE(accepts(floats_, "1.0", "1.0x"));
}

TEST_F(Comparing, AToleranceIsAbsoluteOrRelativeAndIncludesItsEdge) {
    EXPECT_TRUE(accepts(floats_, "0.5", "0.5001"));
    EXPECT_FALSE(accepts(floats_, "0.5", "0.50011"));
    EXPECT_TRUE(accepts(floats_, "1000.0", "1.0001e3"));
    EXPECT_FALSE(accepts({.absolute_tolerance = 1e-4}, "1000.0", "1000.1"));
}

TEST_F(Comparing, AToleranceDoesNotHoldBetweenTwoIntegersUnlessAsked) {
    EXPECT_FALSE(accepts(floats_, "1000000 0.5", "1000001 0.5"));
    EXPECT_FALSE(accepts(floats_, "9007199254740993", "9007199254740992"));
    EXPECT_FALSE(accepts(floats_, std::string(5000, '1'), std::string(4999, '1') + "2"));
    EXPECT_TRUE(accepts(floats_, "2 0 0 5", "2.000 -0.0 -0 +5"));
    EXPECT_TRUE(accepts({.relative_tolerance = 1e-4, .exact_integers = false}, "1000000 0.5", "1000001 0.5"));
}

TEST_F(Comparing, ANumberMayBeWrittenInAnyUsualWay) {
    EXPECT_TRUE(accepts(floats_, "1 1000000 0.000000", "0.999999996 1e+06 8.7e-603"));
    EXPECT_TRUE(accepts(floats_, "0.5 5.0 3.00001 0 1e400", ".5 5. 3 1e-99999999999999999999 1.00001E+0400"));
    EXPECT_TRUE(accepts(floats_, "0.3333 7", "0." + std::string(100000, '3') + " 7"));
    EXPECT_EQ(rule(floats_, "0.4444", "0." + std::string(100000, '3')).message,
              "line 1: expected '0.4444', found '0." + std::string(58, '3') + "...'");
    for (const char* junk :
         {".", "-", "e0", "0e", "0e+", "0.0.0", "0x0", "--0", "0-", "0,0", "0e0.0", "1e99999"})
        EXPECT_FALSE(accepts(floats_, "0.0", junk)) << junk;
}

TEST(Numbers, AreReadAsTheLibraryReadsThem) {
    for_all([](Random& random) {
        const std::string token = random.text("+-", 1) + random.text("0019", 25) + random.text(".", 1) +
                                  random.text("0057", 25) + random.text("eE-", 2) + random.text("012", 2);
        comparer::Number number;
        number.read(token);
        const std::optional<double> expected = os::parse_real(token);
        RC_ASSERT(std::isfinite(number.value()) == expected.has_value());
        if (expected) RC_ASSERT(std::abs(number.value() - *expected) <= 3e-16 * std::abs(*expected));
    });
}

TEST_F(Comparing, TellsWhereTheFirstDifferenceIs) {
    const auto difference = judge::first_difference(floats_, folder_.write("output", "1.00000   2 4"),
                                                    folder_.write("answer", "1 2 3"));
    EXPECT_EQ(difference.value().in_output, 12);
    EXPECT_EQ(difference.value().in_answer, 4);
}

TEST_F(Comparing, AnAnswerInUtf16IsTheJurysFault) {
    EXPECT_EQ(rule({},
                   std::string("\xFF\xFE"
                               "1\0",
                               4),
                   "1")
                  .verdict,
              Verdict::JE);
}

}  // namespace
}  // namespace grader::testing
