#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace grader::os {

/// The settings, then each of the defaults whose name they lack. All are NAME=value.
inline std::vector<std::string> with_defaults(std::vector<std::string> settings,
                                              const std::vector<std::string>& defaults) {
    for (const std::string& fallback : defaults) {
        const std::string name = fallback.substr(0, fallback.find('=') + 1);
        if (std::ranges::none_of(settings, [&](const std::string& own) { return own.starts_with(name); }))
            settings.push_back(fallback);
    }
    return settings;
}

}  // namespace grader::os
