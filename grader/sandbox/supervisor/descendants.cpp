#include "sandbox/supervisor/descendants.h"

#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "os/error.h"
#include "os/file.h"
#include "os/text.h"
#include "sandbox/supervisor/restarts.h"

namespace grader::sandbox {
namespace {

void add_children(const fs::path& thread, std::vector<Descendant>& found) {
    for (const std::string& id : os::split(os::try_read_file(thread / "children").value_or(""))) {
        found.push_back({static_cast<pid_t>(os::parse_integer(id).value_or(0)), {}});
    }
}

}  // namespace

std::vector<Descendant> list_descendants() {
    std::vector<Descendant> found;
    add_children("/proc/thread-self", found);
    for (std::size_t next = 0; next < found.size(); ++next) {
        std::error_code ended;
        for (fs::directory_iterator thread("/proc/" + std::to_string(found[next].id) + "/task", ended), end;
             !ended && thread != end; thread.increment(ended)) {
            found[next].threads.push_back(thread->path());
            add_children(thread->path(), found);
        }
    }
    return found;
}

int count_tasks() {
    std::size_t count = 0;
    for (const Descendant& process : list_descendants()) count += process.threads.size();
    return static_cast<int>(count);
}

void require_child_lists() {
    if (!os::try_read_file("/proc/thread-self/children")) {
        throw JudgeError("the kernel was built without CONFIG_PROC_CHILDREN, or /proc is not mounted");
    }
    // Ids read from the /proc of another PID namespace would name the wrong processes.
    if (fs::read_symlink("/proc/self") != std::to_string(getpid())) {
        throw JudgeError("/proc belongs to another PID namespace");
    }
}

bool reap_ended(const OnReaped& on_reaped) {
    for (;;) {
        int status = 0;
        rusage usage{};
        const pid_t id = wait4(-1, &status, WNOHANG | __WALL, &usage);
        if (id <= 0) return id == 0;
        if (WIFSTOPPED(status)) {
            resume_traced(id, status);
        } else {
            on_reaped(id, status, usage);
        }
    }
}

void kill_descendants(pid_t group, const OnReaped& on_reaped) {
    while (reap_ended(on_reaped)) {
        if (getpid() == 1) {
            kill(-1, SIGKILL);
        } else {
            // Only children are named: until they are reaped, their ids cannot pass to other processes.
            std::vector<Descendant> children;
            add_children("/proc/thread-self", children);
            for (const Descendant& child : children) {
                if (child.id > 1) kill(group > 1 && getpgid(child.id) == group ? -group : child.id, SIGKILL);
            }
        }
        std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
}

}  // namespace grader::sandbox
