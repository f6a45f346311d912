#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "os/descriptor.h"
#include "os/units.h"

namespace grader::sandbox {

struct Limits {
    Duration cpu = std::chrono::seconds(10);   ///< Over all threads and children.
    Duration wall = std::chrono::seconds(21);  ///< Without waits for a processor, or for a peer at work.
    Bytes memory = mib(1024);                  ///< Resident, stack included.
    Bytes output = mib(64);                    ///< Standard output and collected files together.
    Bytes scratch = mib(64);                   ///< Files that it writes.
    int tasks = 128;                           ///< Processes and threads at one time.

    static auto fields(auto& self) {
        return std::tie(self.cpu, self.wall, self.memory, self.output, self.scratch, self.tasks);
    }
};

/// A copy of a host file that the program finds in its working folder.
struct PlacedFile {
    std::string name;
    fs::path source;

    static auto fields(auto& self) { return std::tie(self.name, self.source); }
};

/// One program to run. All paths are absolute.
struct Request {
    std::vector<std::string> command;      ///< Starts with the program's path; PATH is not searched.
    std::vector<std::string> environment;  ///< NAME=value, beside PATH, HOME, TMPDIR, LANG and LSAN_OPTIONS.
    std::vector<fs::path> visible;         ///< Readable at the same paths, beside the system's folders.
    std::vector<PlacedFile> files;
    std::vector<std::string> folders;  ///< Made, empty, in the working folder.
    fs::path input;                    ///< Standard input; empty for none.
    /// In place of `input`: the grader's own, a pipe that may never end and so cannot be copied.
    bool inherits_input = false;
    fs::path output;                   ///< Receives standard output; empty discards it.
    std::vector<std::string> collect;  ///< Files or folders to fetch from the working folder.
    fs::path collect_into;
    Limits limits;

    static auto fields(auto& self) {
        return std::tie(self.command, self.environment, self.visible, self.files, self.folders, self.input,
                        self.inherits_input, self.output, self.collect, self.collect_into, self.limits);
    }
};

/// The limit that a run broke, or that it was asked to stop.
enum class Stop { none, cpu, wall, memory, output, scratch, request };

struct Measurements {
    Duration cpu{};
    Duration wall{};
    Bytes memory;  ///< Peak resident memory.
    Bytes output;
    Bytes scratch;             ///< The most that its files were seen to take.
    Bytes refused_allocation;  ///< The largest single request that the host's kernel turned down.
    int exit_code = 0;
    int signal = 0;  ///< 0 when it exited by itself.
    Stop stop = Stop::none;
    /// The last times at which it was seen within its limits on memory, output and files. A run that may go
    /// on past the time limits by which it is judged is judged by these.
    Duration cpu_while_in_bounds{};
    Duration wall_while_in_bounds{};  ///< As counted towards the wall limit.
    bool lacked_shared_memory =
        false;  ///< It failed, and its words blame the /dev/shm that `landlock` denies.

    [[nodiscard]] bool ended_badly() const { return exit_code != 0 || signal != 0; }

    static auto fields(auto& self) {
        return std::tie(self.cpu, self.wall, self.memory, self.output, self.scratch, self.refused_allocation,
                        self.exit_code, self.signal, self.stop, self.cpu_while_in_bounds,
                        self.wall_while_in_bounds, self.lacked_shared_memory);
    }
};

struct Outcome {
    Measurements measured;
    std::string errors;  ///< Standard error; of a long one, the beginning and the end.

    static auto fields(auto& self) { return std::tie(self.measured, self.errors); }
};

}  // namespace grader::sandbox
