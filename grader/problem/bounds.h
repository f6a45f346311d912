#pragma once

#include <string>
#include <vector>

#include "problem/source.h"

namespace grader::problem {

/// Where a package's files may lie. Its paths stay in `root`; its links may also lead into a trusted folder.
struct Bounds {
    Bounds(fs::path top, std::vector<fs::path> folders = {})
        : root(std::move(top)), trusted(std::move(folders)) {}

    fs::path root;
    std::vector<fs::path> trusted;  ///< Canonical.

    /// The path need not exist. Throws fs::filesystem_error when it cannot be followed.
    [[nodiscard]] bool hold(const fs::path& path) const;
    /// What to do about a link that leads out.
    [[nodiscard]] static std::string fix_for_link(const fs::path& link);
};

/// As their namesakes in source.h, which trust no other folder.
bool is_package_file(const Bounds& bounds, const fs::path& file);
Source package_source(const Bounds& bounds, const fs::path& path);

}  // namespace grader::problem
