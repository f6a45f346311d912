// Exports to CMS, with their programs built and called as CMS does it.

#include "olympiad/fixtures.h"
#include "os/file.h"

namespace grader::testing {
namespace {

/// A sample (1), "small" (2; 40 points) and "large" (13; 60 points), each its own answer.
Files native_echo(const std::string& more_yaml, const std::string& name = "Echo") {
    Files files{{"problem.yaml", "format: 1\nname: " + name + R"(
limits: {time: 1s, memory: 256MiB}
samples: sample
subtasks:
  - {name: small, points: 40, tests: small}
  - {name: large, points: 60, tests: large}
)" + more_yaml}};
    for (const auto& [test, text] : Files{{"sample/1", "1\n"}, {"small/1", "2\n"}, {"large/1", "13\n"}})
        files[test + ".in"] = files[test + ".ans"] = text;
    return files;
}

/// Exports to out/, and has each solution score the same there. Returns all that the command prints.
std::string export_to_cms(const Folder& folder, bool has_solutions = true) {
    Words words{"export", "--to", "cms", "--output", "out"};
    if (has_solutions) words.emplace_back("--verify");
    const os::Finished finished = folder.grader(words);
    EXPECT_EQ(finished.status, 0) << finished.output << finished.errors;
    return finished.output + finished.errors;
}

std::string shell_output(const Folder& folder, const std::string& script) {
    os::Command command = folder.command({});
    command.arguments = {"/bin/sh", "-ec", script};
    const os::Finished finished = os::run_command(command);
    EXPECT_EQ(finished.status, 0) << finished.errors;
    return finished.output;
}

/// CMS's Communication with std_io: real FIFOs, of which each process opens its input first.
std::string communicate(const Folder& folder, const std::string& solution, int processes,
                        const std::string& input) {
    return shell_output(folder, "n=" + std::to_string(processes) + "; cp out/input/" + input +
                                    " input.txt; gcc -w -o user " + solution + R"(
        rm -f u2m* m2u*; pipes=
        for i in $(seq 0 $((n - 1))); do
            mkfifo u2m$i m2u$i; pipes="$pipes u2m$i m2u$i"
            timeout 100 sh -c "exec ./user $([ $n = 1 ] || echo $i) < m2u$i > u2m$i" &
        done
        timeout 100 out/check/manager $pipes < input.txt; wait)");
}

Words attached(const Folder& folder) {
    if (!fs::exists(folder / "out/att")) return {};
    const std::vector<fs::path> files = os::list_files(folder / "out/att");
    return {files.begin(), files.end()};
}

TEST(CmsExport, AJurysMainKeepsWorkingUnderTheTasksOwnName) {
    const Folder folder(native_echo(R"(checker: {compare: lines}
authors: [A. Author]
jury_main:
  c: [main.c, echo.h, secret.h]
  python: [main.py]
solutions: [{file: a.c, score: 40}, {file: b.py, score: 100}]
)") + Files{{"main.c", echo_main},
            {"echo.h", "int echo(int);\n"},
            {"secret.h", ""},
            {"a.c", echo_function},
            {"main.py",
             "from __future__ import annotations\nfrom solution import echo\nprint(echo(int(input())))\n"},
            {"b.py", "def echo(n): return n\n"}});
    export_to_cms(folder);
    EXPECT_THAT(folder.read("out/task.yaml"), ::testing::StartsWith("name: \"echo\"\n"));
    EXPECT_THAT(attached(folder), ElementsAre("echo.h", "input0.txt", "output0.txt"));
    EXPECT_THAT(formats::open_package(folder / "out").about.authors, ElementsAre("A. Author"));
    // CMS runs a zip in which the grader is __main__, and the submission is named after the task.
    EXPECT_EQ(shell_output(folder, R"(cp out/sol/grader.py __main__.py; cp b.py echo.py
        python3 -m zipfile -c echo.pyz __main__.py echo.py; rm echo.py; python3 echo.pyz < out/input/input2.txt)"),
              "13\n");
}

TEST(CmsExport, AJavaMainGetsTheClassThatCmsStarts) {
    const Folder folder(
        native_echo("checker: {compare: lines}\njury_main:\n  java: {files: [Main.java], submission: "
                    "Mirror.java}\n") +
        Files{
            {"Main.java", "public class Main { public static void main(String[] a) { Mirror.run(); } }\n"}});
    export_to_cms(folder, false);
    EXPECT_THAT(folder.read("out/task.yaml"), ::testing::StartsWith("name: \"Mirror\"\n"));
    EXPECT_THAT(folder.read("out/sol/grader.java"),
                ::testing::AllOf(::testing::StartsWith("class Main {"), HasSubstr("class grader {"),
                                 HasSubstr("Main.main(")));
}

TEST(CmsExport, AnInteractiveTaskHasTheFolderThatTheLoaderListsAndAttachesNoSecret) {
    const Folder folder(native_echo("interactor: interactor.c\nattachments: [tool.txt]\n", "Արձագանք") +
                        Files{{"tool.txt", ""},
                              {"a.c", echo_solution},
                              {"sample/1.interaction", "<1\n>1\n"},
                              {"interactor.c", R"(#include <stdio.h>
                                  int main(int count, char** paths) {
                                      int sent, got = -1;
                                      fscanf(fopen(paths[1], "r"), "%d", &sent);
                                      printf("%d\n", sent), fflush(stdout), scanf("%d", &got);
                                      return got != sent;
                                  })"}});
    export_to_cms(folder, false);
    EXPECT_TRUE(fs::is_directory(folder / "out/sol"));
    EXPECT_THAT(attached(folder), ElementsAre("interaction0.txt", "tool.txt"));
    EXPECT_THAT(formats::open_package(folder / "out").about.short_name,
                ::testing::AllOf(::testing::MatchesRegex("[a-z0-9]+"), Not("problem")));
    EXPECT_EQ(communicate(folder, "a.c", 1, "input1.txt"), "1\n");
    EXPECT_EQ(communicate(folder, "a.c", 1, "input2.txt"), "0\n");
}

TEST(CmsExport, AManagerGetsItsProcessesAndThePlainInput) {
    const Folder folder(
        native_echo("manager: manager.c\nprocesses: 3\nsolutions: [{file: a.c, score: 40}]\n") +
        Files{{"manager.c", relay_manager}, {"a.c", relay_solution}});
    export_to_cms(folder);
    EXPECT_THAT(folder.read("out/task.yaml"), HasSubstr("num_processes: 3\nuser_io: std_io\n"));
    EXPECT_THAT(attached(folder), IsEmpty());
    EXPECT_EQ(communicate(folder, "a.c", 3, "input1.txt"), "1.0\n");
    EXPECT_EQ(communicate(folder, "a.c", 3, "input2.txt"), "0.0\n");
}

TEST(CmsExport, OutputsAreRenamedAsCmsNumbersItsTests) {
    const Folder folder(native_echo(R"(kind: output-only
score_precision: 1
checker: {file: check.c, protocol: cms}
solutions: [{outputs: mine, score: 60}]
)") + Files{{"check.c", thirds_checker}, {"mine/small-1.out", "2\n"}, {"mine/large-1.out", "0\n"}});
    export_to_cms(folder, false);
    EXPECT_THAT(folder.read("out/task.yaml"),
                ::testing::AllOf(HasSubstr("output_only: true\n"), HasSubstr("score_precision: 1\n")));
    EXPECT_EQ(
        shell_output(
            folder,
            "cd out; check/checker input/input2.txt output/output2.txt sol/mine-outputs/output_002.txt"),
        "0.333333333\n");
    const problem::Problem copy = formats::open_package(folder / "out");
    EXPECT_TRUE(std::holds_alternative<problem::OutputOnly>(copy.task));
    EXPECT_EQ(copy.solutions.at(0).outputs.at(0).name, "output_001.txt");
}

TEST(CmsExport, AMixedTaskListsItsOutputTestsAsTheLoaderSplitsThem) {
    const Folder folder(cms(streams + "output_only_testcases: 3\noutput_optional_testcases: [1, 2]\n") +
                        Files{{"sol/solution.c", echo_solution}});
    export_to_cms(folder, false);
    EXPECT_THAT(folder.read("out/task.yaml"),
                HasSubstr("output_only_testcases: \"3\"\noutput_optional_testcases: \"1, 2\"\n"));
}

TEST(CmsExport, AMacroThatCmsLacksIsNamedAndTwoStepsAreRefused) {
    const Folder folder(native_echo("checker: {compare: lines}\nsolutions: [{file: a.c}]\n") +
                        Files{{"a.c", "#ifndef ONLINE_JUDGE\n#endif\n" + echo_solution}});
    EXPECT_THAT(export_to_cms(folder, false), HasSubstr("ONLINE_JUDGE"));
    const os::Finished refused =
        Folder(native_echo("kind: two-steps\n")).grader({"export", "--to", "cms", "--output", "out"});
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.errors, HasSubstr("two-steps"));
}

}  // namespace
}  // namespace grader::testing
