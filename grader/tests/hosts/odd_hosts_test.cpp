// Hosts that are short of something, paused or set up unusually. The result is the right verdict or JE.

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "host.h"
#include "os/error.h"
#include "os/file.h"
#include "os/text.h"
#include "support/interaction.h"

namespace grader::testing {
namespace {

using namespace std::chrono_literals;
using ::testing::AllOf;
using ::testing::AnyOf;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// The command, after a shell has run `preparation`.
os::Finished run_after(const std::string& preparation, os::Command command,
                       const std::vector<std::string>& wrapper = {}) {
    command.arguments.insert(command.arguments.begin(),
                             {"bash", "-c", preparation + " || exit 99; exec \"$@\"", "bash"});
    command.arguments.insert(command.arguments.begin(), wrapper.begin(), wrapper.end());
    return os::run_command(command);
}

std::string verdict_of(const os::Finished& finished) {
    return finished.status == 3 ? "JE" : json_lines(finished.output).at(0)["verdict"].text();
}

class ShortHost : public OnHost {
protected:
    os::Command grading() { return command({"grade", "--json", "--jobs", "1", "probe.c"}); }
};

TEST_P(ShortHost, TooFewProcessesOrDescriptorsAreNeverTheSubmissionsFault) {
    // It would say "not-ok" and exit with 0 where it gets fewer than 100 threads.
    write_package({"thread_many 1000"});
    ASSERT_EQ(grade().at(0).verdict, "AC");
    const os::Finished few_threads = run_after("ulimit -u 60", grading());
    EXPECT_THAT(verdict_of(few_threads), AnyOf("AC", "JE"));
    if (GetParam().ordinary_user && geteuid() == 0) {
        EXPECT_THAT(few_threads.output + few_threads.errors,
                    AnyOf(HasSubstr("ulimit -u"), HasSubstr("temporarily")));
    }
    for (const char* count : {"12", "20", "100"})
        EXPECT_EQ(verdict_of(run_after(std::string("ulimit -n ") + count, grading())), "JE") << count;
    EXPECT_EQ(verdict_of(run_after("ulimit -n 128", grading())), "AC");
}

INSTANTIATE_TEST_SUITE_P(Sandbox, ShortHost, all_hosts, ::testing::PrintToStringParamName());

/// A cgroup beneath the test's own, with one limit set, as a container has.
class Container {
public:
    Container(const std::string& controller, const std::string& file, const std::string& limit) {
        const std::string label = ":" + controller + ":";
        for (const std::string& line : os::lines_of(os::read_file("/proc/self/cgroup"))) {
            if (line.find(label) == std::string::npos) continue;
            const fs::path own =
                "/sys/fs/cgroup/" + controller + line.substr(line.find(label) + label.size());
            if (access(own.c_str(), W_OK) != 0) return;
            folder_.emplace(own, "test-container-", os::Reach::this_host);
            os::write_file(folder_->path() / file, limit);
        }
    }

    explicit operator bool() const { return folder_.has_value(); }
    [[nodiscard]] std::string entrance() const { return "echo $$ >" + (folder_->path() / "tasks").string(); }

private:
    std::optional<os::ClaimedFolder> folder_;
};

class OddHost : public ShortHost {
protected:
    /// With mounts and process ids of its own.
    static os::Finished run_apart(const std::string& preparation, const os::Command& command) {
        return run_after(preparation, command, {"unshare", "--mount", "--pid", "--fork", "--mount-proc"});
    }
};

TEST_P(OddHost, AContainerThatRunsOutOfMemoryOrProcessesGivesAJudgeError) {
    const Container little_memory("memory", "memory.limit_in_bytes", "80M");
    const Container few_tasks("pids", "pids.max", "40");
    if (!little_memory || !few_tasks) GTEST_SKIP() << "this needs writable cgroups v1";
    write_package({"work 1"});
    ASSERT_EQ(grade().at(0).verdict, "AC");
    // The second loses only children, and would be accepted without them. Each is smaller than the grader.
    for (const char* input : {"grow 150", "grow_in_children 6"}) {
        write_package({input});
        const os::Finished finished = run_after(little_memory.entrance(), grading());
        // With swap the container does not run out.
        if (verdict_of(finished) == "AC" && os::lines_of(os::read_file("/proc/swaps")).size() > 1) continue;
        EXPECT_THAT(finished.output, AllOf(HasSubstr("\"JE\""), HasSubstr("out of memory"))) << input;
    }
    write_package({"thread_many 1000"});
    EXPECT_THAT(run_after(few_tasks.entrance(), grading()).output,
                AllOf(HasSubstr("\"JE\""), HasSubstr("too few processes")));
}

std::vector<int> family_of(int process) {
    std::vector<int> family{process};
    for (std::size_t next = 0; next < family.size(); ++next) {
        for (const fs::path& list : os::glob("/proc/" + std::to_string(family[next]) + "/task/*/children")) {
            for (const std::string& child : os::split(os::try_read_file(list).value_or("")))
                family.push_back(std::stoi(child));
        }
    }
    return family;
}

TEST_P(OddHost, APauseOfTheGraderOrOfEverythingIsNotIdling) {
    for (const auto& [name, content] : interactive_package({{"sleepy_jury", 1}}))
        folder_.write(name, content);
    folder_.write("problem.yaml", os::replace_all(folder_.read("problem.yaml"), "time: 1s", "time: 100ms"));
    const std::string name = "nap" + std::to_string(getpid());
    folder_.write(
        "napper.c",
        "#include <stdio.h>\n#include <sys/prctl.h>\n#include <unistd.h>\nint main(void) { char name[99];"
        " prctl(PR_SET_NAME, \"" +
            name + "\"); usleep(500000); scanf(\"%98s\", name); puts(\"good\"); }");
    const os::Descriptor output = os::Descriptor::open_to_write(folder_ / "result");
    os::Child grading(command({"grade", "--json", "napper.c"}), {.output = output.get()});
    ASSERT_TRUE(eventually([&] { return !processes_named(name).empty(); }));
    for (const std::vector<int>& paused : {family_of(grading.id()), std::vector{grading.id()}}) {
        for (const int process : paused) kill(process, SIGSTOP);
        std::this_thread::sleep_for(1500ms);
        for (const int process : paused) kill(process, SIGCONT);
    }
    ASSERT_EQ(grading.wait(60s), 0);
    EXPECT_EQ(json_lines(folder_.read("result")).at(0)["verdict"].text(), "AC");
}

TEST_P(OddHost, AProcThatShowsOnlyProcessesOrABanOnRunningMemoryChangesNothing) {
    write_package({"has_files_as_streams"});
    // The second setting belongs to the PID namespace, and so ends with it.
    for (const char* preparation :
         {"mount -t proc -o subset=pid proc /proc", "echo 2 >/proc/sys/vm/memfd_noexec"}) {
        const os::Finished finished = run_apart(preparation, grading());
        if (finished.status == 99 || finished.errors.starts_with("unshare:"))
            GTEST_SKIP() << "this needs root and Linux 6.3: " << finished.errors;
        EXPECT_EQ(verdict_of(finished), "AC") << preparation << finished.output << finished.errors;
    }
}

TEST_P(OddHost, TheCacheMayLieInSharedMemory) {
    write_package({"has_files_as_streams", "has_files_as_streams"});
    const os::Finished finished =
        run_apart("mount -t tmpfs tmpfs /dev/shm && export XDG_CACHE_HOME=/dev/shm/cache", grading());
    if (finished.errors.starts_with("unshare:")) GTEST_SKIP() << "this needs root";
    EXPECT_EQ(verdict_of(finished), "AC") << finished.output << finished.errors;
}

TEST_P(OddHost, AMountBeneathAReadableFolderIsReadOnlyOnOldKernelsToo) {
    const fs::path inner = folder_.write("shown/inner disk/hidden", "").parent_path();
    const os::Command trial = command({"run", "--read", inner.parent_path(), "--", "/bin/sh", "-c",
                                       "cd \"$0\" && cat file && ! echo >new && echo held", inner},
                                      {"no-mount-setattr"});
    const os::Finished finished =
        run_apart("mount -t tmpfs tmpfs shown/* && echo seen >'shown/inner disk/file'", trial);
    if (finished.errors.starts_with("unshare:")) GTEST_SKIP() << "this needs root";
    EXPECT_EQ(finished.output, "seen\nheld\n") << finished.errors;
}

INSTANTIATE_TEST_SUITE_P(Sandbox, OddHost, both_levels, ::testing::PrintToStringParamName());

/// What another host's claim looks like over NFS: the folder's own lock does not show.
class SharedDisk : public ::testing::Test {
protected:
    bool survives_a_claim() {
        const os::ClaimedFolder claim(disk_.path(), "work-");
        return fs::exists(disk_ / "work-abcdef/file");
    }

    Folder disk_{{{"work-abcdef/file", ""}, {"work-abcdef.lock", ""}}};
};

TEST_F(SharedDisk, AFolderStaysWhileTheFileBesideItIsLocked) {
    os::Descriptor lock = os::Descriptor::open_to_write(disk_ / "work-abcdef.lock");
    ASSERT_EQ(flock(lock.get(), LOCK_EX), 0);
    EXPECT_TRUE(survives_a_claim());
    lock.close();
    EXPECT_FALSE(survives_a_claim());
    EXPECT_THAT(os::list_folder(disk_.path()), IsEmpty());
}

TEST_F(SharedDisk, WithoutAnyLocksAnotherHostsFolderStaysForAMonth) {
    const fs::path lock = disk_.write("work-abcdef.lock", "another-host\nanother-boot\n");
    EXPECT_TRUE(survives_a_claim());
    fs::last_write_time(lock, fs::last_write_time(lock) - std::chrono::days(31));
    EXPECT_FALSE(survives_a_claim());
}

}  // namespace
}  // namespace grader::testing
