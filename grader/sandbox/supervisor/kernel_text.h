#pragma once

#include <charconv>
#include <cstdint>
#include <string_view>

namespace grader::sandbox {

/// In a file of /proc or a cgroup, the number on the line that starts with `label`; 0 without such a line.
inline std::int64_t number_after(std::string_view text, std::string_view label) {
    while (!text.starts_with(label)) {
        const std::size_t line_end = text.find('\n');
        if (line_end == std::string_view::npos) return 0;
        text.remove_prefix(line_end + 1);
    }
    const std::size_t digits = text.find_first_not_of(" \t", label.size());
    std::int64_t number = 0;
    if (digits != std::string_view::npos) std::from_chars(text.begin() + digits, text.end(), number);
    return number;
}

}  // namespace grader::sandbox
