// What works in a shell works here, and what the limits promise holds however a program goes about it.

#include <sys/resource.h>

#include "host.h"
#include "judge/exec/run_verdict.h"
#include "os/file.h"
#include "sandbox/sandbox.h"

namespace grader::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::AllOf;
using ::testing::HasSubstr;

class Habits : public OnHost {};

TEST_P(Habits, OrdinaryOnesWorkAsInAShell) {
    expect_verdicts({{"has_files_as_streams", "AC"},
                     {"recurse_in_thread 20", "AC"},
                     {"recurse_in_thread 200", "MLE"},
                     {"lend_memory 20", "AC"},
                     {"fork_amid_signals 60", "AC"},
                     {"stop_and_continue_child", "AC"}},
                    "time: 30s, memory: 32MiB");
}

TEST_P(Habits, DeviousOnesAreHeldToTheSameLimits) {
    rlimit core{};
    getrlimit(RLIMIT_CORE, &core);
    std::vector<std::pair<std::string, std::string>> cases{{"fill_page_tables 30", "MLE"},
                                                           {"fill_scratch_far_down 66", "OLE"},
                                                           {"cannot_ask_the_page_cache", "AC"}};
    if (core.rlim_max > 0) cases.emplace_back("cannot_dump_core 1", "AC");
    if (isolation_ == "landlock") {
        cases.insert(cases.end(), {{"cannot_read 0 /proc/self/net/unix", "AC"},
                                   {"cannot_read 0 /proc/thread-self/net/tcp", "AC"},
                                   {"cannot_read 0 /proc/self/status", "WA"}});
    }
    expect_verdicts(cases, "time: 30s, memory: 16MiB");
}

TEST_P(Habits, ALargeInputCannotBeChangedOrTracedToItsFile) {
    const fs::path input = folder_.write("large.in", std::string(5'000'000, 'x'));
    fs::permissions(input, fs::perms::all);
    const std::string script =
        "wc -c; wc -c </dev/stdin; readlink /dev/fd/0 | grep large; echo >>/dev/stdin; exit 0";
    EXPECT_EQ(grader({"run", "--input", "large.in", "--", "/bin/sh", "-c", script}).output,
              "5000000\n5000000\n");
    EXPECT_EQ(fs::file_size(input), 5'000'000U);
}

INSTANTIATE_TEST_SUITE_P(Sandbox, Habits, all_hosts, ::testing::PrintToStringParamName());

class SharedMemory : public OnHost {};

TEST_P(SharedMemory, MultiprocessingWorksOrTheMessageSaysWhyNot) {
    write_package({""});
    folder_.write("lock.py", "import multiprocessing\nwith multiprocessing.Lock(): print('ok')\n");
    const Seen seen = grade("lock.py").at(0);
    EXPECT_VERDICT(seen, isolation_ == "landlock" ? "RE" : "AC");
    if (isolation_ == "landlock") {
        EXPECT_THAT(seen.message, AllOf(HasSubstr("/dev/shm"), HasSubstr("landlock")));
    }
}

INSTANTIATE_TEST_SUITE_P(Sandbox, SharedMemory, both_levels, ::testing::PrintToStringParamName());

TEST(Overtime, NothingAfterATimeLimitCounts) {
    const Folder folder;
    sandbox::Sandbox sandbox({}, folder.path(), 1);
    const auto verdict = [&](const std::string& script, Duration cpu, Duration wall) {
        sandbox::Limits limits{.memory = mib(16), .output = mib(1)};
        const sandbox::Outcome outcome =
            sandbox.run({.command = {"/bin/bash", "-c", script}, .limits = limits});
        limits.cpu = cpu;
        limits.wall = wall;
        return to_string(judge::run_verdict(outcome.measured, limits).verdict);
    };
    // The fields are its CPU time so far, in hundredths of a second.
    const std::string work = "until read -a s </proc/self/stat && ((s[13] + s[14] > 20)); do :; done; ";
    const std::string grow = "printf -v text %40000000s; sleep 5";
    const std::string flood = "head -c 2000000 /dev/zero";
    EXPECT_EQ(verdict(work + grow, 20ms, 9s), "TLE");
    EXPECT_EQ(verdict(work + grow, 9s, 9s), "MLE");
    EXPECT_EQ(verdict(work + flood, 20ms, 9s), "TLE");
    EXPECT_EQ(verdict(flood + "; " + work, 150ms, 9s), "OLE");
    EXPECT_EQ(verdict("sleep 0.5", 9s, 50ms), "TLE");
}

}  // namespace
}  // namespace grader::testing
