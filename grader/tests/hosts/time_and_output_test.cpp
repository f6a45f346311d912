#include <unistd.h>

#include "host.h"

namespace grader::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::Not;

class Time : public OnHost {};

TEST_P(Time, ABlockedProgramEndsAtTheWallLimitWithBothTimesShown) {
    const Seen seen = probe("doze 50", "time: 200ms, memory: 64MiB");
    EXPECT_VERDICT(seen, "TLE");
    EXPECT_THAT(seen.message, AllOf(HasSubstr("idle"), HasSubstr("of wall time"), HasSubstr("of CPU time")));
    EXPECT_GE(seen.wall_ms, 1400);
    EXPECT_LT(seen.cpu_ms, 200);
}

TEST_P(Time, AProgramThatStopsItselfIsIdle) {
    expect_verdicts({{"stop_itself", "TLE"}}, "time: 50ms, memory: 64MiB");
}

TEST_P(Time, ThreadsAndChildrenAreAllCounted) {
    write_package(
        {"work 150", "work_in_threads 150", "work_in_children 150", "work_in_children 150 unwaited"},
        "time: 400ms, memory: 64MiB");
    const std::vector<Seen> seen = grade();
    EXPECT_VERDICT(seen[0], "AC");
    EXPECT_GE(seen[0].cpu_ms, 140);
    for (std::size_t index = 1; index < seen.size(); ++index) {
        EXPECT_VERDICT(seen[index], "TLE");
        EXPECT_THAT(seen[index].message, HasSubstr("time limit"));
    }
}

TEST_P(Time, ChildrenDoNotOutliveTheRun) {
    const std::string name = "left" + std::to_string(getpid());
    EXPECT_VERDICT(probe("leave_children 0 " + name), "AC");
    EXPECT_THAT(processes_named(name), IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Sandbox, Time, all_hosts, ::testing::PrintToStringParamName());

class Output : public OnHost {};

TEST_P(Output, ExactlyTheLimitPassesAndOneByteMoreIsOle) {
    write_package({"print 1048576", "print 1048577", "print 2000000000"},
                  "time: 30s, memory: 64MiB, output: 1MiB");
    const std::vector<Seen> seen = grade();
    EXPECT_VERDICT(seen[0], "AC");
    EXPECT_VERDICT(seen[1], "OLE");
    EXPECT_VERDICT(seen[2], "OLE");
}

TEST_P(Output, EndlessPrintingInPythonIsOle) {
    write_package({""}, "time: 30s, memory: 64MiB, output: 1MiB");
    folder_.write("endless.py",
                  "for _ in range(10**7):\n    try: print('x' * 99)\n    except OSError: pass\n");
    EXPECT_VERDICT(grade("endless.py").at(0), "OLE");
}

TEST_P(Output, FloodingStandardErrorChangesNothing) {
    EXPECT_VERDICT(probe("flood_errors 200", "time: 30s, memory: 16MiB"), "AC");
}

TEST_P(Output, FillingTheScratchSpaceIsOle) {
    EXPECT_VERDICT(probe("fill_scratch 60", "time: 30s, memory: 16MiB"), "AC");
    EXPECT_VERDICT(probe("fill_scratch 300", "time: 30s, memory: 16MiB"), "OLE");
}

TEST_P(Output, TerminalEscapesNeverReachTheTerminal) {
    for (const char* input : {"escape_terminal 0", "escape_terminal 1"}) {
        write_package({input});
        const std::string shown = grader({"grade", "--verbose", "probe.c"}).output;
        EXPECT_THAT(shown, HasSubstr("\\x1b[2J"));
        EXPECT_THAT(shown, AllOf(Not(HasSubstr("\x1b")), Not(HasSubstr("\a")), Not(HasSubstr("\xc2\x9b"))));
    }
}

TEST_P(Output, ALinkInPlaceOfTheOutputFileIsNotFollowed) {
    write_package({"link_output 0 " + (folder_ / "t0/1.ans").string()}, roomy,
                  "files: {output: output.txt}\n");
    const Seen seen = grade().at(0);
    EXPECT_VERDICT(seen, "WA");
    EXPECT_THAT(seen.message, HasSubstr("no regular file named output.txt"));
}

INSTANTIATE_TEST_SUITE_P(Sandbox, Output, all_hosts, ::testing::PrintToStringParamName());

}  // namespace
}  // namespace grader::testing
