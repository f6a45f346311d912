#include "os/file.h"
#include "os/text.h"
#include "reading/fixtures.h"

namespace grader::testing {
namespace {

/// Runs Python statements that fill the zip `z` through add(name, content) and link(name, target).
fs::path make_zip(const Folder& folder, const std::string& name, const std::string& statements) {
    const std::string script = R"(
import sys, zipfile
z = zipfile.ZipFile(sys.argv[1], "w", zipfile.ZIP_DEFLATED)
add = z.writestr
def link(name, target):
    entry = zipfile.ZipInfo(name)
    entry.external_attr = 0o120777 << 16
    add(entry, target)
def kattis(top):
    for name in ["problem.yaml", "data/secret/1.in", "data/secret/1.ans"]:
        add(top + name, "" if name == "problem.yaml" else "1\n")
)" + statements + "\nz.close()\n";
    const os::Finished run = os::run_command(
        {.arguments = {os::find_executable("python3").value(), "-I", "-S", "-c", script, folder / name}});
    EXPECT_EQ(run.status, 0) << run.errors;
    return folder / name;
}

TEST(Archive, IsKnownByItsContentAndMayWrapThePackageInAFolder) {
    const Folder folder;
    const fs::path zip = make_zip(folder, "download", R"(kattis("Իմ խնդիր/"); add("__MACOSX/x", "")
link("Իմ խնդիր/data/secret/2.in", "1.in"); add("Իմ խնդիր\\data\\secret\\2.ans", "2\n"))");
    fs::path input;
    {
        const problem::Problem problem = formats::open_package(zip);
        EXPECT_EQ(problem.title(), "Իմ խնդիր");
        input = problem.tests.at(1).input;
        EXPECT_EQ(os::read_file(input) + os::read_file(problem.tests[1].answer), "1\n2\n");
    }
    EXPECT_FALSE(fs::exists(input));
}

TEST(Archive, FaultsInsideAreReportedUnderItsOwnName) {
    const Folder folder;
    EXPECT_THAT(refusal(make_zip(folder, "a.zip", R"(add("init.yml", "a: 1\nb: [\n"))")),
                HasSubstr("/a.zip/init.yml:"));
    EXPECT_THAT(refusal(make_zip(folder, "b.zip", R"(kattis("one/"); kattis("two/"))")),
                HasSubstr("several problems: one, two"));
    EXPECT_THAT(refusal(make_zip(folder, "c.zip", R"(add("notes.txt", ""))")),
                HasSubstr("this is not a package"));
    EXPECT_THAT(refusal(folder.write("d.zip", "text")), HasSubstr("neither a folder nor a zip"));
    EXPECT_THAT(refusal(folder.write("e.zip", folder.read("b.zip").substr(0, 100))), HasSubstr("damaged"));
}

TEST(Archive, NothingIsWrittenOrReadOutsideThePackage) {
    const Folder folder;
    const std::string target = "'" + (folder / "planted").string() + "'";
    const std::string outside = "'" + folder.path().string() + "'";
    for (const std::string& entries :
         Words{"add('../' * 9 + " + target + ", 'x')", "add(" + target + ", 'x')",
               "link('out', " + outside + ")", "link('out', " + outside + "); add('out/planted', 'x')",
               "link('out', " + outside + "); link('out/planted', 'x')", "link('a', '.'); link('b', 'a/..')",
               "link('a', 'b'); link('b', 'a')", "add('problem.yaml', 'name: other')"}) {
        EXPECT_THAT(refusal(make_zip(folder, "a.zip", "kattis(''); " + entries)),
                    HasSubstr("the archive is refused"))
            << entries;
        EXPECT_EQ(os::list_folder(folder.path()).size(), 1U) << entries;
    }
}

TEST(Archive, ABombIsRefusedByWhatItDeclaresAndByWhatItHolds) {
    const Folder folder;

    const std::string honest =
        os::read_file(make_zip(folder, "a.zip", "kattis(''); add('big', '0' * 100000)"));
    const auto with_size = [&](const std::string& bytes) {
        return folder.write("b.zip", os::replace_all(honest, std::string("\xA0\x86\x01\x00", 4), bytes));
    };
    EXPECT_EQ(refusal(folder / "a.zip"), "");
    EXPECT_THAT(refusal(with_size("\x01\x01\x01\x70")), HasSubstr("unpacks to more than 512"));
    EXPECT_THAT(refusal(with_size(std::string("\x10\0\0\0", 4))),
                ::testing::AnyOf(HasSubstr("larger than the archive says"), HasSubstr("damaged")));
}

TEST(Archive, DmojFindsItsTestsByTheirNamesInOne) {
    const Folder folder(Files{{"init.yml", "archive: tests.zip\ntest_cases: {case_points: [30, 70]}\n"}});
    make_zip(folder, "tests.zip", R"(
for name in ["e.1.1", "e.1.10", "e.1.2", "e.2.1"]:
    add(name + ".in", name); add(name + ".out", name))");
    const problem::Problem problem = formats::open_package(folder.path());
    EXPECT_THAT(names_of(problem, problem.subtasks.at(0).tests),
                ElementsAre("batch1/e.1.1", "batch1/e.1.2", "batch1/e.1.10"));
    EXPECT_EQ(score_failing(problem, {"batch1/e.1.2"}), 70);
}

}  // namespace
}  // namespace grader::testing
