#include "os/file.h"
#include "os/text.h"
#include "package.h"
#include "report/scoreboard.h"

namespace grader::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

std::size_t occurrences(const std::string& text, const std::string& part) {
    return (text.size() - os::replace_all(text, part, "").size()) / part.size();
}

class Reports : public ::testing::Test {
protected:
    /// Markup in a file's name, in its output and in a compiler's message.
    Reports() {
        package_.write("all/a.c", reference_with("value > best", "value > best && value < 10"));
        package_.write("all/b.c", package_.read("reference.c"));
        package_.write("all/<img src=x>.c", reference_with("\"%d\\n\"", "\"<script>%d</script>\""));
        package_.write("all/d.c", "#error <iframe src=x>\n");
    }

    Package package_;
};

TEST_F(Reports, CsvRanksTheSubmissions) {
    ASSERT_EQ(package_.grader({"grade", "all", "--csv", "out/scores.csv"}).status, 0);
    EXPECT_THAT(os::split(package_.read("out/scores.csv"), "\r\n"),
                ElementsAre("rank,submission,language,verdict,score,max_score,small,large",
                            "1,all/b.c,c,AC,100,100,40,60", "2,all/a.c,c,WA,40,100,40,0",
                            "3,all/<img src=x>.c,c,WA,0,100,0,0", "3,all/d.c,c,CE,0,100,0,0"));
}

TEST(Csv, NamesStayTextAndAJudgeErrorIsNoZero) {
    const auto row = [](const std::string& name, Verdict verdict = Verdict::WA) {
        return report::scoreboard_csv(
            {{.submission = name, .language = "c", .verdict = verdict, .max_score = 1}});
    };
    EXPECT_THAT(row("=1+1.c"), HasSubstr("\n1,'=1+1.c,c,WA,0,1\r\n"));
    EXPECT_THAT(row("a;@b.c"), HasSubstr(",\"a;'@b.c\","));
    EXPECT_THAT(row("a,\"b\".c"), HasSubstr(",\"a,\"\"b\"\".c\","));
    EXPECT_EQ(occurrences(row("two\nlines.c"), "\n"), 2U);
    EXPECT_THAT(row("Անի.c"), AllOf(StartsWith(std::string(os::utf8_bom)), HasSubstr("Անի.c")));
    EXPECT_THAT(row("a.c", Verdict::JE), HasSubstr("\n,a.c,c,JE,,1\r\n"));
}

TEST_F(Reports, AFileThatCannotBeWrittenIsRefusedBeforeTheWork) {
    for (const std::vector<std::string>& arguments :
         {std::vector<std::string>{"grade", "all", "--html", "all"},
          {"grade", "all", "--csv", "reference.c/x.csv"},
          {"validate", "--html", "all"}}) {
        const os::Finished finished = package_.grader(arguments);
        EXPECT_EQ(finished.status, 2);
        EXPECT_EQ(finished.output, "");
    }
}

TEST_F(Reports, TheValidationPageHasFindingsMatrixAndPlot) {
    package_.declare("wrong.c", package_.read("all/a.c"), "score: 100");
    package_.replace("problem.yaml", "name: Greatest", "name: <b>Մեծ</b>");
    ASSERT_EQ(package_.grader({"validate", "--html", "page.html"}).status, 1);
    const std::string page = package_.read("page.html");
    EXPECT_THAT(page, AllOf(HasSubstr("<h1>&lt;b&gt;Մեծ&lt;/b&gt;</h1>"), HasSubstr("Not fit for a contest"),
                            HasSubstr("wrong.c scores 40, not the declared 100"), HasSubstr("not met"),
                            HasSubstr("limit 1 s")));
    EXPECT_EQ(occurrences(page, "<td class=\"cell"), 4U);
    EXPECT_EQ(occurrences(page, "<circle"), 8U);
    for (const char* outside : {"http:", "https:", "src=", "url(", "<link"})
        EXPECT_THAT(page, Not(HasSubstr(outside)));
}

TEST_F(Reports, ABrowserSeesTheScoreboardAndNoElementFromAContestant) {
    const std::optional<fs::path> browser = os::find_executable("chromium");
    if (!browser) GTEST_SKIP() << "chromium is not installed";
    ASSERT_EQ(package_.grader({"grade", "all", "--html", "page.html"}).status, 0);
    // The page allows no script, so a frame around it does the measuring.
    package_.write("ranked.html", R"html(<iframe src="page.html" width="900" height="900" onload="
        const page = this.contentDocument, all = (query) => [...page.querySelectorAll(query)];
        const left = (element) => element.getBoundingClientRect().left;
        document.body.textContent = [
            'scores ' + all('.matrix tbody td.number b').map((cell) => cell.textContent),
            'foreign ' + all('script, img, iframe').length,
            'quoted ' + ['img src=x', 'script>', 'iframe src=x'].every((text) => page.body.textContent.includes(text)),
            'styled ' + (this.contentWindow.getComputedStyle(all('.cell.good')[0]).color !=
                         this.contentWindow.getComputedStyle(all('.cell.bad')[0]).color),
            'plotted ' + all('circle').every((dot) => left(dot) > 0 && left(dot) < left(all('line.limit')[0])),
            'fits ' + (page.documentElement.scrollWidth <= 900)].join('; ')"></iframe>)html");
    const os::Finished shown =
        os::run_command({.arguments = {*browser, "--headless", "--no-sandbox", "--disable-gpu",
                                       "--allow-file-access-from-files", "--disable-background-networking",
                                       "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND",
                                       "--user-data-dir=" + (package_ / "profile").string(), "--dump-dom",
                                       "file://" + (package_ / "ranked.html").string()},
                         .environment = {"HOME=" + package_.path().string()}});
    EXPECT_THAT(shown.output, HasSubstr("scores 100/100,40/100,0/100,0/100; foreign 0; quoted true; styled "
                                        "true; plotted true; fits true"))
        << shown.errors;
}

}  // namespace
}  // namespace grader::testing
