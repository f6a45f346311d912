#include "os/claimed_folder.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>

#include "os/error.h"
#include "os/file.h"

namespace grader::os {
namespace {

constexpr std::string_view random_part = "XXXXXX";

void remove_abandoned(const fs::path& parent, std::string_view prefix) {
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(parent, unreadable)) {
        const std::string name = entry.path().filename();
        if (!name.starts_with(prefix) || name.size() != prefix.size() + random_part.size()) continue;
        const Descriptor lock = try_lock_folder(entry.path(), Lock::exclusive);
        struct stat status{};
        if (lock && fstat(lock.get(), &status) == 0 && status.st_uid == geteuid()) remove_tree(entry.path());
    }
}

fs::path temporary_files() {
    const std::string named = environment_variable("TMPDIR");
    return named.empty() ? "/tmp" : named;
}

}  // namespace

ClaimedFolder::ClaimedFolder() : ClaimedFolder(temporary_files()) {}

ClaimedFolder::ClaimedFolder(const fs::path& parent, std::string_view prefix) {
    remove_abandoned(parent, prefix);
    // Another process may take the new folder for an abandoned one before it is locked.
    for (int attempt = 0; attempt < 100 && !lock_; ++attempt) {
        std::string name = (fs::weakly_canonical(fs::absolute(parent)) / prefix).string().append(random_part);
        if (mkdtemp(name.data()) == nullptr) throw_errno("make a folder in", parent.native());
        path_ = name;
        lock_ = try_lock_folder(path_, Lock::shared);
        if (!lock_) rmdir(name.c_str());
    }
    if (!lock_) throw_errno("lock a folder in", parent.native());
}

ClaimedFolder::~ClaimedFolder() {
    remove_tree(path_);
}

Descriptor try_lock_folder(const fs::path& folder, Lock kind) {
    Descriptor opened(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
    if (!opened || flock(opened.get(), (kind == Lock::shared ? LOCK_SH : LOCK_EX) | LOCK_NB) != 0) return {};
    struct stat held{};
    struct stat named{};
    const bool still_there =
        fstat(opened.get(), &held) == 0 && lstat(folder.c_str(), &named) == 0 && held.st_ino == named.st_ino;
    return still_there ? std::move(opened) : Descriptor();
}

}  // namespace grader::os
