// Exported programs are called here the way each system calls them, and their raw replies are looked at.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "export/fixtures.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::testing {
namespace {

using formats::ExportTarget;
using ::testing::HasSubstr;
using ::testing::StartsWith;

bool is_kattis(ExportTarget target) {
    return target <= ExportTarget::domjudge;
}

fs::path exported_program(const Folder& folder, ExportTarget target, const std::string& role,
                          const std::string& extension) {
    const fs::path top = folder / test_name(target);
    switch (target) {
        case ExportTarget::kattis_2025: return top / "output_validator" / (role + extension);
        case ExportTarget::cms: return top / "check" / (role == "checker" ? role : "manager");
        case ExportTarget::dmoj: return top / (role + extension);
        case ExportTarget::polygon: return top / "files" / ((role == "checker" ? "check" : role) + extension);
        default: return top / "output_validators" / role / (role + extension);
    }
}

/// The exit code, and then whatever carries the score in the target's convention.
std::string reply_of(const Folder& folder, ExportTarget target, const os::Finished& finished) {
    std::string reply = std::to_string(finished.status);
    if (is_kattis(target)) {
        for (const fs::path& file : os::list_files(folder / "feedback")) {
            if (file != "judgemessage.txt")
                reply += " " + file.string() + "=" + folder.read("feedback" / file);
        }
    } else if (target == ExportTarget::cms) {
        reply += " " + finished.output;
    } else if (finished.status == 7) {
        const std::vector<std::string> words = os::split(finished.errors);
        reply += " " + words.at(0) + " " + words.at(1);
    }
    return std::string(os::trim(reply));
}

/// DMOJ leaves standard input closed.
std::string check(const Folder& folder, ExportTarget target, const std::string& command,
                  const std::string& output) {
    folder.write("output", output);
    const std::string arguments = is_kattis(target) ? "low/7.in low/7.ans feedback/ points=40 < output"
                                  : target == ExportTarget::cms ? "low/7.in low/7.ans output"
                                                                : "low/7.in output low/7.ans <&-";
    return reply_of(folder, target,
                    shell(folder, "rm -rf feedback; mkdir feedback; " + command + " " + arguments));
}

struct Replies {
    std::string right;
    std::string partial;
    std::string wrong;
};

Replies replies_on(ExportTarget target) {
    switch (target) {
        case ExportTarget::kattis: return {"42 score.txt=40", "42 score.txt=16.8", "43"};
        case ExportTarget::kattis_2025: return {"42", "42 score_multiplier.txt=0.42", "43"};
        case ExportTarget::domjudge: return {"42 score.txt=40", "42 score.txt=16.8", "43 score.txt=0"};
        case ExportTarget::cms: return {"0 1", "0 0.42", "0 0"};
        case ExportTarget::dmoj: return {"0", "7 partial 420000000/1000000000", "1"};
        default: return {"0", "7 points 42", "1"};
    }
}

void expect_convention(const Folder& folder, ExportTarget target, const std::string& extension) {
    export_to(folder, target, test_name(target));
    const std::string command = command_for(exported_program(folder, target, "checker", extension));
    const Replies expected = replies_on(target);
    EXPECT_EQ(check(folder, target, command, "14\n"), expected.right);
    EXPECT_EQ(check(folder, target, command, "15\n"), expected.partial);
    EXPECT_EQ(check(folder, target, command, "9\n"), expected.wrong);
    EXPECT_EQ(check(folder, target, command, "16\n"), "3") << "a jury's failure must stay one";
}

class EachTarget : public ::testing::TestWithParam<ExportTarget> {};

TEST_P(EachTarget, CheckerOfAnyFileNameGives042InTheTargetsConvention) {
    expect_convention(Folder(partial_package()), GetParam(), ".cpp");
}

TEST_P(EachTarget, PythonCheckerOfAnotherProtocolGives042AndItsCrashIsAJudgeError) {
    const std::vector<std::pair<std::string, std::string>> checkers{
        {"kattis, full_points: 50", R"(excess = int(input()) - int(open(sys.argv[2]).read())
if excess == 1: kept = open(sys.argv[3] + "score.txt", "w"); kept.write("21")
sys.exit(1 // (excess - 2) * 0 + (42 if excess in (0, 1) else 43)))"},
        {"cms", R"(excess = int(open(sys.argv[3]).read()) - int(open(sys.argv[2]).read())
print({0: 1, 1: 0.42, -5: 0}[excess]))"},
        {"dmoj, arguments: [21/50]", R"(excess = int(open(sys.argv[2]).read()) - int(open(sys.argv[3]).read())
print("partial", sys.argv[4], file=sys.stderr)
sys.exit({0: 0, 1: 7, -5: 1}[excess]))"}};
    // Each target meets one protocol, and DMOJ, where no file can be written, meets Kattis's.
    const auto& [protocol, body] = checkers[(static_cast<std::size_t>(GetParam()) + 2) % checkers.size()];
    const Folder folder(doubling_package("checker: {file: check.py, protocol: " + protocol + "}\n"));
    folder.write("check.py", "import sys\n" + body + "\n");
    expect_convention(folder, GetParam(), GetParam() == ExportTarget::polygon ? ".cpp" : ".py");
}

INSTANTIATE_TEST_SUITE_P(Adapter, EachTarget, ::testing::ValuesIn(foreign_targets()),
                         [](const auto& target) { return test_name(target.param); });

TEST(Adapter, KattisValidatorKeepsItsScoreWhereNoFileCanBeWritten) {
    const Folder folder(doubling_package("checker: {file: check.cpp, protocol: kattis, full_points: 50}\n"));
    folder.write("check.cpp", R"(#include <fstream>
#include <iostream>
std::ofstream score;
int main(int, char* argv[]) {
    long found = 0, expected = 0;
    std::cin >> found;
    std::ifstream(argv[2]) >> expected;
    score.open(std::string(argv[3]) + "score.txt");
    score << (found == expected ? 50 : 21);
    return found - expected == 2 ? 0 : found < expected ? 43 : 42;
})");
    expect_convention(folder, ExportTarget::dmoj, ".cpp");
}

TEST(Adapter, EachTestKeepsItsOwnArgumentsEvenWhenTwoAreEqual) {
    const Folder folder(doubling_package(R"(checker: {file: check.py, protocol: cms}
test_settings:
  low: {checker_arguments: ["0.25"]}
  low/7: {checker_arguments: ["0.5"]}
  high: {checker_arguments: ["0.75"]}
)"));
    folder.write("check.py", "import sys\nprint(sys.argv[4])\n");
    folder.write("high/1.in", "7\n");
    folder.write("high/1.ans", "14\n");
    export_to(folder, ExportTarget::cms);
    const auto score_on = [&](int test) {
        return shell(folder,
                     fmt::format("cd out; check/checker input/input{0}.txt output/output{0}.txt /dev/null",
                                 test))
            .output;
    };
    EXPECT_EQ(score_on(1), "0.25\n");
    EXPECT_EQ(score_on(10), "0.5\n");
    EXPECT_EQ(score_on(13), "0.75\n");
}

/// The interactor only passes the reply on to a checker, as in Polygon's packages.
Files relayed_package() {
    Files files = partial_package();
    files["problem.yaml"] += "interactor: relay.cpp\n";
    files["relay.cpp"] = R"(#include "shared/read.h"
int main(int, char** argv) {
    std::printf("%ld\n", number_in(argv[1]));
    std::fflush(stdout);
    long reply = 0;
    if (std::scanf("%ld", &reply) != 1) return 1;
    std::fprintf(std::fopen(argv[2], "w"), "%ld\n", reply);
})";
    return files;
}

TEST(Adapter, InteractorAndItsCheckerBecomeOneKattisValidator) {
    const Folder folder(relayed_package());
    const os::Finished finished = folder.grader({"export", "--to", "kattis", "--output", "out", "--verify"});
    EXPECT_EQ(finished.status, 0) << finished.output << finished.errors;
    EXPECT_THAT(finished.output, ::testing::ContainsRegex("near.c +42 +42 +same"));
    EXPECT_THAT(folder.read("out/problem.yaml"), HasSubstr("validation: custom interactive score"));
}

TEST(Adapter, InteractorStartsAPythonCheckerWhoseCrashStaysAJudgeError) {
    Files files = relayed_package();
    files["problem.yaml"] = os::replace_all(files["problem.yaml"], "jury/Ստուգիչ 2.cc", "check.py");
    files["check.py"] =
        "import sys\nfound, wanted = (int(open(name).read()) for name in sys.argv[2:4])\n"
        "if found == wanted + 1: print(\"points 0.42\", file=sys.stderr); sys.exit(7)\nsys.exit(found != "
        "wanted)\n";
    const Folder folder(files);
    const os::Finished finished = verify(folder, ExportTarget::domjudge);
    EXPECT_EQ(finished.status, 0) << finished.output << finished.errors;
    EXPECT_THAT(finished.output, ::testing::ContainsRegex("near.c +42 +42 +same"));
    folder.write("out/data/sample/1.ans", "no number\n");
    EXPECT_EQ(folder.grade({"--package", "out", "right.c"})["verdict"].text(), "JE");
}

TEST(Adapter, InteractorBecomesACmsManagerOfOneProcessThatStillSeesTheAnswer) {
    const Folder folder(relayed_package());
    export_to(folder, ExportTarget::cms);
    const auto talk = [&](const std::string& reply) {
        return shell(folder, "rm -f to from; mkfifo to from; timeout 20 sh -c 'read n; echo " + reply +
                                 "' < to > from & timeout 20 " + with_one_process() +
                                 "out/check/manager from to < out/input/input10.txt; wait")
            .output;
    };
    EXPECT_EQ(talk("$((2 * n))"), "1\n");
    EXPECT_EQ(talk("$((2 * n + 1))"), "0.42\n");
    EXPECT_EQ(talk("nothing"), "0\n");
}

TEST(Adapter, PythonInteractorOfKattisTalksOnDmoj) {
    const Folder folder(doubling_package(
        "interactor: {file: talk.py, protocol: kattis}\nsolutions: [{file: small.c, score: 40}]\n"));
    folder.write("talk.py",
                 "import sys\nn = int(open(sys.argv[1]).read())\nprint(n, flush=True)\nsys.exit(42 if "
                 "int(input()) == 2 * n else 43)\n");
    const os::Finished finished = folder.grader({"export", "--to", "dmoj", "--output", "out", "--verify"});
    EXPECT_THAT(finished.output, ::testing::ContainsRegex("small.c +40 +40 +same")) << finished.errors;
}

TEST(Adapter, ValidatorGetsEachSubtasksConstraintsOnEveryTarget) {
    const Folder folder(doubling_package("validator: validate.py\n"));
    folder.write("validate.py",
                 "import sys\nsys.exit(0 if int(input()) <= int(sys.argv[3].split('=')[1]) else 3)\n");
    const auto status = [&](const std::string& path, const std::string& arguments) {
        return shell(folder, command_for(folder / path) + " " + arguments + " < high/1.in").status;
    };
    export_to(folder, ExportTarget::kattis, "kattis");
    EXPECT_THAT(folder.read("kattis/data/secret/01-low/testdata.yaml"),
                StartsWith("input_validator_flags: \"--group low --most=12\""));
    EXPECT_EQ(status("kattis/input_validators/validate/validate.py", "--group low --most=12"), 43);
    EXPECT_EQ(status("kattis/input_validators/validate/validate.py", "--group high --most=1000"), 42);
    export_to(folder, ExportTarget::polygon, "polygon");
    EXPECT_EQ(status("polygon/files/validator.py", "--testset tests --group low"), 3);
    EXPECT_EQ(status("polygon/files/validator.py", "--testset tests --group high"), 0);
}

}  // namespace
}  // namespace grader::testing
