#include "sandbox/supervisor/host_workspace.h"

#include <unistd.h>

#include "os/error.h"
#include "os/file.h"
#include "sandbox/supervisor/file_transfer.h"

namespace grader::sandbox {

HostWorkspace::HostWorkspace(const fs::path& folder, Isolation isolation) : scratch_(folder / "scratch") {
    if (isolation == Isolation::landlock) landlock_.emplace();
}

void HostWorkspace::prepare(const Request& request) {
    if (!fs::create_directory(scratch_))
        throw JudgeError("cannot remove what the last run left in " + scratch_.string());
    fs::create_directory(folder());
    place_files(request, folder(), std::nullopt);
    visible_ = request.visible;
    used_at_start_ = Bytes();
    if (!request.files.empty()) used_at_start_ = used();
}

void HostWorkspace::enter() const {
    os::check(chdir(folder().c_str()), "enter the working folder");
    if (!landlock_) return;
    std::vector<fs::path> readable = system_paths();
    readable.insert(readable.end(), visible_.begin(), visible_.end());
    // Not all of /proc: it shows other processes' command lines.
    for (const char* path :
         {"/proc/self", "/proc/cpuinfo", "/proc/meminfo", "/dev/zero", "/dev/random", "/dev/urandom"}) {
        readable.emplace_back(path);
    }
    landlock_->restrict_self(readable, {scratch_, "/dev/null"});
}

Bytes HostWorkspace::used() const {
    constexpr Bytes beyond_any_limit = gib(1U << 20U);
    constexpr int deepest_measured = 256;  // The walk's cost grows with the square of the depth.
    Bytes total;
    std::uint64_t entries = 0;
    std::error_code error;
    for (fs::recursive_directory_iterator entry(scratch_, error), end; !error && entry != end;
         entry.increment(error)) {
        std::error_code vanished;
        if (!entry->is_symlink(vanished) && entry->is_regular_file(vanished)) {
            const std::uintmax_t size = entry->file_size(vanished);
            if (!vanished) total += Bytes(size);
        }
        if (++entries >= most_scratch_entries || entry.depth() > deepest_measured) return beyond_any_limit;
    }
    // A folder that cannot be entered could hide any amount.
    if (error == std::errc::permission_denied || error == std::errc::too_many_files_open)
        return beyond_any_limit;
    return total - used_at_start_;
}

void HostWorkspace::vouch() const {
    if (Bytes(fs::space(scratch_.parent_path()).available) < mib(1)) {
        throw JudgeError("the disk that holds " + scratch_.string() + " is full");
    }
}

void HostWorkspace::clear() {
    os::remove_tree(scratch_);
}

std::vector<Shortfall> HostWorkspace::shortfalls() const {
    const std::string fix = "use isolation 'namespaces'";
    if (!landlock_) return {{"there is no sandbox: programs can read and change all that you can", fix}};
    return {
        {"programs can learn whether a path exists, and a file's size, though not its content", fix},
        {"scratch space is measured every 10 ms on the host's disk, without files that were deleted but are "
         "still open",
         fix}};
}

}  // namespace grader::sandbox
