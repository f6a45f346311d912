// The scanners of sources, and of what checkers say.

#include <fmt/core.h>

#include "judge/toolchain/source_text.h"

#include "judge/checking/standalone_verdict.h"
#include "judge/toolchain/leading_lines.h"
#include "os/text.h"
#include "support/property.h"

namespace grader::testing {
namespace {

using grader_verdict::Kind;
using Comments = judge::Language::Comments;

TEST(SourceText, Python2ShowsInItsCodeAndNotInItsStringsOrComments) {
    for (const char* source :
         {"#!/usr/bin/python2\n", "print 1\n", "if x: print 'a'\n", "print>>f, 1\n", "x = 1; print -x\n",
          "n = int(raw_input())\n", "input = raw_input\n", "for i in xrange(3): pass\n"})
        EXPECT_TRUE(judge::is_python2(source)) << source;
    for (const char* source :
         {"", "print (1)\n", "print = log\n", "'''Reads n, and will\nprint the sum'''\n", "# print 1\n",
          "s = 'use raw_input()'\n", "xrange = range\nfor i in xrange(3): pass\n",
          "from six.moves import xrange\nxrange(3)\n", "try: input = raw_input\nexcept NameError: pass\n",
          "log = lambda: print if loud else id\n", "#!/usr/bin/env python3\nraw_input()\n"})
        EXPECT_FALSE(judge::is_python2(source)) << source;
}

TEST(SourceText, FindsJavaNamesPastCommentsLiteralsAndHelpers) {
    const judge::JavaNames names = judge::find_java_names(R"(package a.b; /* public class No {} */
        class Helper { char c = '}'; public static void main(String[] x) {} }
        public final class Yes { String s = "class \" No {"; Object o = No.class;
            public static void main(String[] x) {} })");
    EXPECT_EQ(names.file_stem, "Yes");
    EXPECT_EQ(names.entry, "a.b.Yes");
}

TEST(SourceText, JavasEntryIsTheMainThatJavaCanStart) {
    const std::string real = "public static void main(final String x[]) {}";
    const auto entry = [](const std::string& source) {
        return judge::find_java_names(source, "Saved").entry;
    };
    EXPECT_EQ(entry("class A { static class B { " + real + " } }"), "A$B");
    EXPECT_EQ(entry("class A { static class B { void main() {} } " + real + " }"), "A");
    EXPECT_EQ(entry("public class Main { void main(String[] x) {} } class B { " + real + " }"), "B");
    EXPECT_EQ(entry("class Main { public static void main(int n) {} } class B { static public void "
                    "main(String... x) {} }"),
              "B");
    EXPECT_EQ(entry("class A { " + real + " } class Main { " + real + " }"), "Main");
    EXPECT_EQ(entry("class Main { " + real + " } class Saved { " + real + " }"), "Saved");
}

TEST(SourceText, ExtensionsAreSeenPastWhatEditorsAndBrowsersAdd) {
    for (const char* name :
         {"Sum.CPP", "sum.cpp.txt", "a.b/sum (2).cpp.TXT.txt", "sum.cpp (2)", "sum.cpp(1).txt", "sum.cpp."})
        EXPECT_EQ(judge::source_extension(name), ".cpp") << name;
    EXPECT_EQ(judge::source_extension("cpp.txt"), ".txt");
    EXPECT_EQ(judge::source_extension("sum.cpp.bak"), ".bak");
}

TEST(SourceText, OnlyCommentsMayBeInALegacyEncoding) {
    // Each @ stands for a letter of Windows-1251.
    const auto mended = [](const std::string& text, Comments comments) {
        std::string source = os::replace_all(text, "@", "\xF1");
        return judge::mend_comments(source, comments) ? "refused" : os::replace_all(source, "\xF1", "@");
    };
    EXPECT_EQ(mended("a('\"'); // @\n/* @\n@ */ fn f<'a>() // @'", Comments::slashes),
              "a('\"'); // ?\n/* ?\n? */ fn f<'a>() // ?'");
    for (const char* code : {"\"// @\"", "`\n// @`", "r#\"\" // @\"#", "int @;", "'@'"})
        EXPECT_EQ(mended(code, Comments::slashes), "refused") << code;
    EXPECT_EQ(mended("# coding: utf-8\ndef f():\n  '''@'''\n  return '#' # @", Comments::hash),
              "# coding: utf-8\ndef f():\n  '''?'''\n  return '#' # ?");
    for (const char* code : {"x = '# @'", "print(\n'@'\n)", "x = \\\n'@'", "'@'.join(x)"})
        EXPECT_EQ(mended(code, Comments::hash), "refused") << code;
    EXPECT_EQ(mended("# -*- coding: cp1251 -*-\nx = '@'", Comments::hash),
              "# -*- coding: cp1251 -*-\nx = '@'");
}

TEST(SourceText, LeadingLinesEndAtTheFirstThatCouldChangeAHeader) {
    const auto leading = [](const std::string& source) {
        return os::join(judge::leading_lines(source), "|");
    };
    EXPECT_EQ(leading("// a\n/* b\n*/ # include<map> // c\n\n#include <math.h>\nusing namespace "
                      "std;\n#include <set>\n"),
              "#include <map>|#include <math.h>");
    EXPECT_EQ(
        leading(
            "#pragma GCC optimize(\"O3\")\n#define NDEBUG\n#include <map>\n#pragma GCC target(\"avx\")\n"),
        "#pragma GCC optimize(\"O3\")|#define NDEBUG|#include <map>");
    EXPECT_EQ(leading("#include <cassert>\n#define NDEBUG\n#include <map>\n"), "#include <cassert>");
    for (const char* before :
         {"#define int long\n", "// on \\\n", "/* ", "#if 0\n", "#include \"a.h\"\n", "#include <a.def>\n",
          "#pragma pack(1)\n", "// a\r#define int long\n", "/* *\\\n/ #define int long /* */\n"}) {
        EXPECT_EQ(leading(before + std::string("#include <map>\n")), "") << before;
    }
}

/// "kind number", when the submission printed `output`.
std::string testlib(int exit_code, const std::string& errors, const std::optional<std::string>& output = "") {
    grader_verdict::IsQuoted is_quoted;
    if (output)
        is_quoted = [&](std::string_view text) { return grader_verdict::has_every_word(*output, text); };
    const grader_verdict::VerdictLine line = grader_verdict::testlib_verdict(exit_code, errors, is_quoted);
    const std::array names{"accepted", "rejected", "failed", "points", "pc", "fraction"};
    return names.at(static_cast<std::size_t>(line.kind)) +
           (line.number ? fmt::format(" {}", *line.number) : "");
}

const std::vector<std::tuple<int, std::string, std::string>> testlib_replies{
    {0, "ok fine", "accepted"},
    {0, "partially correct (0) nothing", "pc 0"},
    {1, "wrong answer no", "rejected"},
    {1, "partially correct (1) little", "pc 1"},
    {3, "FAIL the jury's", "failed"},
    {3, "partially correct (3) little", "pc 3"},
    {5, "wrong answer under EJUDGE", "rejected"},
    {6, "FAIL under EJUDGE", "failed"},
    {7, "points 0.25 for 3 points 4 lines", "points 0.25"},
    {7, "partially correct (7) little", "pc 7"},
    {80, "partially correct (30) under TESTSYS", "pc 30"},
    {0xAC, "ok under CONTESTER", "accepted"}};

TEST(VerdictLine, DoesNotDependOnWhatTheCheckerPrintedBefore) {
    for (const auto& [code, reply, expected] : testlib_replies) {
        for (const std::string before :
             {"", "debug\n", "no newline", "ok so far\n", "points 1 so far\r\n", "wrong answer maybe\n",
              "partially correct (0) at first\n", "FAIL?\n"}) {
            EXPECT_EQ(testlib(code, before + reply + "\n"), expected) << before << reply;
        }
        EXPECT_EQ(testlib(code, "debug\n" + reply + "\n", std::nullopt), expected) << reply;
    }
    EXPECT_EQ(testlib(5, "a signal handler's code"), "failed");
    EXPECT_EQ(testlib(1, "partially correct (200) "), "rejected");
}

TEST(VerdictLine, NoTextOfTheSubmissionImprovesIt) {
    for (const auto& [code, reply, expected] : testlib_replies) {
        for (const std::string& printed :
             {std::string("ok"), std::string("points 1"), std::string("points x"),
              fmt::format("partially correct ({}) ", code)}) {
            // When both readings of the code may be quotations, the worse one stands.
            if (expected == "pc 1" && printed.starts_with("partially")) continue;
            EXPECT_EQ(testlib(code, "got:\n" + printed + "\n" + reply, printed), expected)
                << printed << reply;
            EXPECT_EQ(testlib(code, reply + " in '" + printed + "'", printed), expected) << printed << reply;
            // Only a score of its own that is lower can be taken for the checker's.
            if (expected != "accepted" && expected.find("points") == std::string::npos) {
                EXPECT_EQ(testlib(code, reply + " in:\n" + printed, printed), expected) << printed << reply;
            }
        }
    }
    EXPECT_EQ(testlib(7, "points 0.25 in:\npoints 1", "points\t1"), "points 0.25");
    EXPECT_EQ(testlib(0, "ok so far\npartially correct (0) no", "partially correct (0)"), "pc 0");
}

TEST(VerdictLine, ATpsFailureIsToldByItsHeadingAlone) {
    const auto failed = [](const std::string& errors, const std::string& output) {
        return grader_verdict::is_tps_failure(
            errors, [&](std::string_view text) { return grader_verdict::has_every_word(output, text); });
    };
    EXPECT_TRUE(failed("debug Judge Failure; Contact staff!\nno answer\n", ""));
    EXPECT_TRUE(failed("Judge Failure; Contact staff!\nno answer\n", "Judge Failure"));
    EXPECT_FALSE(failed("Output isn't correct\nJudge Failure\n", "Judge Failure Output isn't correct"));
    EXPECT_FALSE(failed("Judge Failure\nOutput isn't correct\n", "Judge Failure"));
    EXPECT_FALSE(grader_verdict::is_tps_failure("Protocol Violation\nJudge Failure\n"));
}

}  // namespace
}  // namespace grader::testing
