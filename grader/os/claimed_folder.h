#pragma once

#include <string_view>

#include "os/descriptor.h"

namespace grader::os {

/// A private, freshly named folder that is removed with this object. Its owner holds a lock on it, so
/// the next process to claim a folder in the same place removes those whose owners were killed.
class ClaimedFolder {
public:
    /// In the system's folder for temporary files.
    ClaimedFolder();
    explicit ClaimedFolder(const fs::path& parent, std::string_view prefix = "grader-tmp-");
    ClaimedFolder(const ClaimedFolder&) = delete;
    ClaimedFolder& operator=(const ClaimedFolder&) = delete;
    ClaimedFolder(ClaimedFolder&&) = delete;
    ClaimedFolder& operator=(ClaimedFolder&&) = delete;
    ~ClaimedFolder();

    /// Absolute, and free of symbolic links.
    [[nodiscard]] const fs::path& path() const { return path_; }
    [[nodiscard]] const Descriptor& descriptor() const { return lock_; }

private:
    fs::path path_;
    Descriptor lock_;
};

enum class Lock { shared, exclusive };

/// Opens and locks a folder without waiting. Empty when it is gone or someone else holds it.
Descriptor try_lock_folder(const fs::path& folder, Lock kind);

}  // namespace grader::os
