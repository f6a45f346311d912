#pragma once

#include <string>
#include <vector>

#include "cli/command.h"

namespace grader::cli {

/// The options that replace a package's limits, as typed. Some formats store none.
struct LimitSettings {
    std::string time;
    std::string memory;
    void add_to(std::vector<Option>& options);
    /// Throws InputError.
    [[nodiscard]] formats::GivenLimits resolve() const;
};

}  // namespace grader::cli
