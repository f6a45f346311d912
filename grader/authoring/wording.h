#pragma once

#include <string>
#include <vector>

namespace grader::authoring {

/// "1 test", "2 tests".
inline std::string counted(std::size_t count, const std::string& noun) {
    return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

/// "a, b, c and 4 more".
inline std::string some_of(const std::vector<std::string>& items, std::size_t most = 5) {
    std::string text;
    for (std::size_t index = 0; index < items.size() && index < most; ++index)
        text += (index == 0 ? "" : ", ") + items[index];
    return items.size() > most ? text + " and " + std::to_string(items.size() - most) + " more" : text;
}

}  // namespace grader::authoring
