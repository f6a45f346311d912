#include "formats/unpack.h"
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

TEST(Archive, APackageFindsItsFilesHoweverTheirAccentsAreWritten) {
    const Folder folder;
    const fs::path zip = make_zip(folder, "a.zip", R"(
for name in ["e\u0301/n\u0303.in", "e\u0301/n\u0303.ans"]: add(name, "1")
add("problem.yaml", """{format: 1, name: A, limits: {time: 1s, memory: 64MiB},
subtasks: [{name: a, points: 1, tests: e\u0301}], test_settings: {a/n\u0303: {weight: 2}}}"""))");
    EXPECT_EQ(formats::open_package(zip).tests.at(0).weight, 2);
}

TEST(Archive, PlainTestsMayLieInAZipWithinAFolder) {
    const Folder folder;
    make_zip(folder, "tests.zip", R"(add("sum/1.in", "1"); add("sum/1.out", "2"))");
    EXPECT_EQ(os::read_file(formats::open_package(folder.path()).tests.at(0).answer), "2");
}

TEST(Archive, LegacyNamesAreDecoded) {
    const Folder folder;
    const std::vector<std::pair<std::string, std::string>> names{
        {"cp866", "Иванов Пётр"},    {"cp1251", "Шевченко Ольга"},
        {"cp437", "José Müller"},    {"cp850", "João Sørensen"},
        {"cp852", "Łukasz Dvořák"},  {"cp857", "Ayşe Yılmaz"},
        {"cp737", "Νίκος Παππάς"},   {"gbk", "王小明"},
        {"shift_jis", "山田ソウタ"}, {"cp949", "김민준"}};
    std::string statements =
        "class Raw(zipfile.ZipInfo):\n    def _encodeFilenameFlags(self): return "
        "self.filename.encode(self.comment.decode()), 0\n";
    for (const auto& [encoding, name] : names) {
        statements += "entry = Raw('" + name + "/a.c'); entry.comment = b'" + encoding +
                      "'\nwith zipfile.ZipFile(sys.argv[1] + '" + encoding +
                      "', 'w') as each: each.writestr(entry, '')\n";
    }
    make_zip(folder, "z", statements);
    for (const auto& [encoding, name] : names) {
        EXPECT_NE(
            formats::Unpacker(mib(1)).unpack(folder / ("z" + encoding), folder / encoding).name_encoding, "");
        EXPECT_THAT(os::list_files(folder / encoding), ElementsAre(name + "/a.c"));
    }
}

TEST(Archive, BadEntriesCanBeListedInsteadAndTimesAreKept) {
    const Folder folder;
    const fs::path zip = make_zip(folder, "a.zip", R"(
import warnings; warnings.simplefilter("ignore")
add(zipfile.ZipInfo("a.c", (2020, 1, 2, 0, 0, 0)), "1"); add(zipfile.ZipInfo("a.c", (2020, 1, 1, 0, 0, 0)), "2")
add("../up", ""); link("link", "a.c"); add("empty/", ""); add("x" * 300, ""))");
    const formats::Unpacked result =
        formats::Unpacker(mib(1)).unpack(zip, folder / "out", formats::BadEntries::skip);
    EXPECT_EQ(result.skipped.size(), 3U);
    EXPECT_THAT(os::list_folder(folder / "out"),
                ElementsAre(folder / "out/a (2).c", folder / "out/a.c", folder / "out/empty"));
    EXPECT_EQ(fs::last_write_time(folder / "out/a.c") - fs::last_write_time(folder / "out/a (2).c"),
              std::chrono::hours(24));
}

TEST(Archive, ThoseWithinOneShareItsLimit) {
    const Folder folder;
    const std::string honest = os::read_file(make_zip(folder, "a.zip", "add('big', '0' * 100000)"));
    // It now declares 321 MiB.
    folder.write("a.zip", os::replace_all(honest, std::string("\xA0\x86\x01\x00", 4), "\x01\x01\x11\x14"));
    formats::Unpacker unpacker(kib(1));
    unpacker.unpack(folder / "a.zip", folder / "first", formats::BadEntries::skip);
    EXPECT_THAT([&] { unpacker.unpack(folder / "a.zip", folder / "second"); },
                ::testing::ThrowsMessage<InputError>(HasSubstr("unpacks to more than")));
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
