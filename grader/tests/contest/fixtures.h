#pragma once

#include <gmock/gmock.h>

#include "os/file.h"
#include "os/text.h"
#include "support/support.h"

namespace grader::testing {

using Files = std::map<std::string, std::string>;

inline Files beneath(const std::string& folder, const Files& files) {
    Files moved;
    for (const auto& [name, content] : files) moved[folder + "/" + name] = content;
    return moved;
}

inline Files operator+(Files first, const Files& second) {
    first.insert(second.begin(), second.end());
    return first;
}

/// Replaces a folder with NAME.zip, which holds its content.
inline void pack(const fs::path& folder) {
    const os::Finished packed = os::run_command(
        {{"python3", "-c", "import shutil, sys; shutil.make_archive(sys.argv[1], 'zip', sys.argv[1])",
          folder}});
    ASSERT_EQ(packed.status, 0) << packed.errors;
    os::remove_tree(folder);
}

}  // namespace grader::testing
