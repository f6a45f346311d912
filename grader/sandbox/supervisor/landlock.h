#pragma once

#include <cstdint>
#include <vector>

#include "os/descriptor.h"

namespace grader::sandbox {

class Landlock {
public:
    /// Throws IsolationDenied when the kernel has no Landlock.
    Landlock();

    /// Denies the calling process and its descendants every file but these, for good.
    void restrict_self(const std::vector<fs::path>& readable, const std::vector<fs::path>& writable) const;

private:
    std::uint64_t known_rights_ = 0;
};

}  // namespace grader::sandbox
