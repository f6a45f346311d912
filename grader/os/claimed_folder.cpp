#include "os/claimed_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::os {
namespace {

constexpr std::string_view random_part = "XXXXXX";

constexpr std::string_view lock_ending = ".lock";

fs::path lock_file_of(const fs::path& folder) {
    return fs::path(folder).concat(lock_ending);
}

/// Whether the open file or folder is locked now, and still has this name.
bool try_lock(const Descriptor& opened, const fs::path& path, Lock kind) {
    struct stat held{};
    struct stat named{};
    return opened && flock(opened.get(), (kind == Lock::shared ? LOCK_SH : LOCK_EX) | LOCK_NB) == 0 &&
           fstat(opened.get(), &held) == 0 && lstat(path.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

bool is_ours(const Descriptor& opened) {
    struct stat status{};
    return opened && fstat(opened.get(), &status) == 0 && status.st_uid == geteuid();
}

/// The host's name, then the id of its running kernel, which containers share.
std::vector<std::string> this_host() {
    return {try_read_file("/proc/sys/kernel/hostname").value_or("\n"),
            try_read_file("/proc/sys/kernel/random/boot_id").value_or("\n")};
}

/// Where locks are local (NFS with `nolock`), another host's claim looks abandoned. So it stands for a month.
bool may_be_held_elsewhere(const Descriptor& lock_file, const fs::path& path) {
    std::array<char, 256> buffer{};
    const ssize_t size = read(lock_file.get(), buffer.data(), buffer.size());
    if (size <= 0) return false;
    const std::string_view owner(buffer.data(), static_cast<std::size_t>(size));
    const std::vector<std::string> here = this_host();
    std::error_code gone;
    return !owner.starts_with(here[0]) && !owner.ends_with(here[1]) &&
           fs::last_write_time(path, gone) > fs::file_time_type::clock::now() - std::chrono::days(30);
}

void remove_if_abandoned(const fs::path& folder) {
    const fs::path path = lock_file_of(folder);
    const Descriptor lock_file(open(path.c_str(), O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
    if (!lock_file && errno != ENOENT) return;
    if (lock_file && (!is_ours(lock_file) || !try_lock(lock_file, path, Lock::exclusive) ||
                      may_be_held_elsewhere(lock_file, path)))
        return;
    if (const Descriptor lock = try_lock_folder(folder, Lock::exclusive); is_ours(lock)) remove_tree(folder);
    if (lock_file && access(folder.c_str(), F_OK) != 0) unlink(path.c_str());
}

void remove_abandoned(const fs::path& parent, std::string_view prefix) {
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(parent, unreadable)) {
        fs::path folder = entry.path();
        if (folder.native().ends_with(lock_ending)) folder.replace_extension();
        const std::string name = folder.filename();
        if (name.starts_with(prefix) && name.size() == prefix.size() + random_part.size())
            remove_if_abandoned(folder);
    }
}

fs::path temporary_files() {
    const std::string named = environment_variable("TMPDIR");
    return named.empty() ? "/tmp" : named;
}

}  // namespace

ClaimedFolder::ClaimedFolder() : ClaimedFolder(temporary_files()) {}

ClaimedFolder::ClaimedFolder(const fs::path& parent, std::string_view prefix, Reach reach) {
    remove_abandoned(parent, prefix);
    const fs::path stem = fs::weakly_canonical(fs::absolute(parent)) / prefix;
    // Another process may take what is new for abandoned before it is locked.
    for (int attempt = 0; attempt < 100; ++attempt) {
        if (try_to_claim(stem, reach)) return;
        const int cause = errno;
        release();
        errno = cause;
    }
    throw_errno("make a folder in", parent.native());
}

ClaimedFolder::~ClaimedFolder() {
    release();
}

bool ClaimedFolder::try_to_claim(const fs::path& stem, Reach reach) {
    std::string name = stem.string().append(random_part);
    if (reach == Reach::this_host) {
        if (mkdtemp(name.data()) == nullptr) throw_errno("make a folder in", stem.parent_path().native());
        path_ = name;
    } else {
        // The lock comes first, so the folder is never seen without it.
        name += lock_ending;
        lock_file_ = Descriptor(check(mkostemps(name.data(), lock_ending.size(), O_CLOEXEC),
                                      "make a folder in", stem.parent_path().native()));
        path_ = fs::path(name).replace_extension();
        const std::string owner = join(this_host(), "");
        if (!try_lock(lock_file_, name, Lock::exclusive) ||
            write(lock_file_.get(), owner.data(), owner.size()) < 0 || mkdir(path_.c_str(), 0700) != 0) {
            const int cause = errno;
            unlink(name.c_str());
            path_.clear();
            errno = cause;
            return false;
        }
    }
    lock_ = try_lock_folder(path_, Lock::shared);
    return static_cast<bool>(lock_);
}

void ClaimedFolder::release() noexcept {
    if (path_.empty()) return;
    remove_tree(path_);
    if (!lock_file_) return;
    // Closed first, or NFS would keep it under another name.
    lock_file_.close();
    unlink(lock_file_of(path_).c_str());
}

Descriptor try_lock_folder(const fs::path& folder, Lock kind) {
    Descriptor opened(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
    return try_lock(opened, folder, kind) ? std::move(opened) : Descriptor();
}

}  // namespace grader::os
