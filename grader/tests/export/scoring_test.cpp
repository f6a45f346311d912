// Problems that are not scored by subtasks alone, or take several passes.

#include <gmock/gmock.h>

#include "export/fixtures.h"
#include "formats/open.h"
#include "os/error.h"

namespace grader::testing {
namespace {

using formats::ExportTarget;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// A Kattis package whose validator gives the number that is printed, out of 1000, and whose grader makes
/// points of the lowest.
Files graded_package(const std::string& points) {
    const auto solution = [](const std::string& number) {
        return "#include <stdio.h>\nint main(void) { puts(\"" + number + "\"); }\n";
    };
    Files files{
        {"problem.yaml", "name: Graded\ntype: scoring\nvalidation: custom score\n"},
        {".timelimit", "1"},
        {"data/testdata.yaml", "on_reject: continue\ngrader_flags: ignore_sample\nrange: 0 100\n"},
        {"data/sample/testdata.yaml", "grading: custom\ngrader_flags: 1000 0\nrange: 0 0\n"},
        {"data/secret/testdata.yaml", "grader_flags: accept_if_any_accepted\n"},
        {"data/secret/one/testdata.yaml", "grading: custom\ngrader_flags: 1000 30\nrange: 0 30\n"},
        {"data/secret/two/testdata.yaml", "grading: custom\ngrader_flags: 1000 70\nrange: 0 70\n"},
        {"output_validators/v.c",
         "#include <stdio.h>\nint main(int count, char** paths) { int n = 0; char name[999]; scanf(\"%d\", "
         "&n); if (!n) return 43;\n"
         "sprintf(name, \"%s/score.txt\", paths[3]); fprintf(fopen(name, \"w\"), \"%d\", n); return 42; }\n"},
        {"graders/g.py",
         "import sys\nwords = sys.stdin.read().split()\nshare = min(map(float, words[1::2])) / "
         "int(sys.argv[1])\nworth = int(sys.argv[2])\nprint(max(words[::2]), " +
             points + ")\n"},
        {"submissions/accepted/full.c", solution("1000")},
        {"submissions/partially_accepted/half.c", solution("500")},
        {"submissions/partially_accepted/odd.c", solution("555")}};
    for (const std::string test : {"sample/1", "secret/one/2", "secret/two/3", "secret/two/4"})
        files["data/" + test + ".in"] = files["data/" + test + ".ans"] = test + "\n";
    return files;
}

TEST(ScoreTree, ACustomGraderTravelsToNativeAndFromThereToKattis) {
    const Folder folder(graded_package("int(worth * share * share)"));
    const os::Finished to_native = folder.grader({"export", "--to", "native", "-o", "native", "--verify"});
    EXPECT_THAT(to_native.output, ContainsRegex("odd.c +30 +30 +same")) << to_native.errors;
    const os::Finished to_kattis =
        folder.grader({"export", "-p", "native", "--to", "kattis", "-o", "kattis", "--verify"});
    EXPECT_THAT(to_kattis.output, ContainsRegex("odd.c +30 +30 +same")) << to_kattis.errors;
    EXPECT_THAT(to_kattis.output, HasSubstr("3 of 3 solutions score the same"));
    EXPECT_THAT([&] { export_to(folder, ExportTarget::cms); },
                ThrowsMessage<InputError>(HasSubstr("cannot express the custom grader of secret/one")));
}

TEST(ScoreTree, AGraderThatOnlyRescalesAndRoundsBecomesSubtasksWithAWarning) {
    const Folder folder(graded_package("int(worth * share + 1e-9)"));
    const os::Finished finished = verify(folder, ExportTarget::cms);
    EXPECT_THAT(finished.output, ContainsRegex("Scores can differ\n.*but for rounding")) << finished.errors;
    EXPECT_THAT(finished.output, ContainsRegex("full.c +100 +100 +same"));
    EXPECT_THAT(finished.output, ContainsRegex("half.c +50 +50 +same"));
    EXPECT_THAT(finished.output, ContainsRegex("odd.c +54 +55.5 "));
    EXPECT_EQ(finished.status, 1);
}

TEST(ScoreTree, GroupsThatStopOneAnotherAreNotPassedOffAsSubtasks) {
    Files files = graded_package("worth * share");
    files["data/secret/testdata.yaml"] = "on_reject: break\n";
    EXPECT_THAT([&] { export_to(Folder(files), ExportTarget::dmoj); },
                ThrowsMessage<InputError>(HasSubstr("cannot express")));
}

TEST(ScoreTree, FaultsInItsKeysAreNamedWithTheirLine) {
    const std::string shown =
        "score_tree:\n  groups:\n    - {name: a, subtask: low, members: [{tests: low}]}\n";
    const std::map<std::string, std::string> cases{
        {shown, "problem.yaml:9: exactly one group must show the subtask 'high'"},
        {shown + "    - {name: b, members: [{group: b}]}\n", "problem.yaml:11: 'b' is not an earlier group"},
        {shown + "    - {name: b, members: [{tests: hihg}]}\n", "did you mean 'high'?"},
        {shown + "    - {name: b, members: [{group: a, points: 2}]}\n", "unknown key 'points'"},
        {shown + "    - {name: b, subtask: top, members: []}\n", "there is no subtask 'top'"},
        {shown + "    - {name: b, fold: grader, members: []}\n", "there is no grader to ask"},
        {shown + "    - {name: a, members: []}\n", "two groups are named 'a'"},
        {"checker: {file: right.c, full_points: unscaled}\n", "there is no 'score_tree'"},
        {"checker: right.c\npasses: 2\n",
         "problem.yaml:9: only a checker or interactor in Kattis's protocol"},
        {"interactor: right.c\npipes: named\n", "problem.yaml:9: only an interactor in CMS's protocol"}};
    for (const auto& [more, words] : cases) {
        const Folder folder(doubling_package(more));
        EXPECT_THAT([&] { formats::open_package(folder.path()); },
                    ThrowsMessage<InputError>(HasSubstr(words)));
    }
}

TEST(Passes, ReachTheTargetsThatHaveThemAndAreRefusedByTheRest) {
    const Folder folder(
        doubling_package("checker: {file: again.c, protocol: kattis}\npasses: 2\nsolutions: [{file: "
                         "right.c}, {file: small.c}]\n"));
    // It hands the output back as the next input, so only in the second pass does 7 pass 12.
    folder.write("again.c", R"(#include <stdio.h>
int main(int count, char** paths) {
    long given, said;
    fscanf(fopen(paths[1], "r"), "%ld", &given);
    if (scanf("%ld", &said) != 1 || said != 2 * given) return 43;
    if (fopen("feedback/seen", "wx")) fprintf(fopen("feedback/nextpass.in", "w"), "%ld\n", said);
    return 42;
})");
    for (const ExportTarget target :
         {ExportTarget::native, ExportTarget::domjudge, ExportTarget::kattis_2025}) {
        const os::Finished finished = verify(folder, target, test_name(target));
        EXPECT_THAT(finished.output, ContainsRegex("right.c +100 +100 +same")) << finished.errors;
        EXPECT_THAT(finished.output, ContainsRegex("small.c +0 +0 +same"));
    }
    for (const ExportTarget target :
         {ExportTarget::kattis, ExportTarget::cms, ExportTarget::dmoj, ExportTarget::polygon})
        EXPECT_THAT([&] { export_to(folder, target); },
                    ThrowsMessage<InputError>(HasSubstr("no multi-pass")));
}

}  // namespace
}  // namespace grader::testing
