#pragma once

#include <string_view>

#include "os/descriptor.h"

namespace grader::os {

/// Who else may claim folders in the same place.
enum class Reach {
    any_host,   ///< It may be on NFS, where only a file's lock is seen by other hosts, so one lies beside the
                ///< folder.
    this_host,  ///< Nothing but the folder is made.
};

/// A private, freshly named folder that is removed with this object. Its owner holds a lock on it, so
/// the next process to claim a folder in the same place removes those whose owners were killed.
class ClaimedFolder {
public:
    /// In the system's folder for temporary files.
    ClaimedFolder();
    explicit ClaimedFolder(const fs::path& parent, std::string_view prefix = "grader-tmp-",
                           Reach reach = Reach::any_host);
    ClaimedFolder(const ClaimedFolder&) = delete;
    ClaimedFolder& operator=(const ClaimedFolder&) = delete;
    ClaimedFolder(ClaimedFolder&&) = delete;
    ClaimedFolder& operator=(ClaimedFolder&&) = delete;
    ~ClaimedFolder();

    /// Absolute, and free of symbolic links.
    [[nodiscard]] const fs::path& path() const { return path_; }
    [[nodiscard]] const Descriptor& descriptor() const { return lock_; }

private:
    bool try_to_claim(const fs::path& stem, Reach reach);
    void release() noexcept;

    fs::path path_;
    Descriptor lock_;
    Descriptor lock_file_;
};

enum class Lock { shared, exclusive };

/// Opens and locks a folder without waiting. Empty when it is gone or someone else holds it.
Descriptor try_lock_folder(const fs::path& folder, Lock kind);

}  // namespace grader::os
