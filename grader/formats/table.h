#pragma once

// The one table of formats.

#include <string>
#include <vector>

#include "formats/import.h"

namespace grader::formats {

struct Format {
    std::string name;
    /// Files or folders, one of which a package's top folder has; none when it has no description.
    std::vector<std::string> markers;
    /// Decides for a folder that has a marker, or for any when there are none. Null accepts.
    bool (*recognises)(const fs::path& folder) = nullptr;
    void (*read)(Import& import) = nullptr;
};

/// In the order in which they are tried.
const std::vector<Format>& all_formats();

}  // namespace grader::formats
