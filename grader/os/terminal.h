#pragma once

#include <cstdio>
#include <optional>

namespace grader::os {

/// In columns; nothing when the stream is not a terminal.
std::optional<std::size_t> terminal_width(std::FILE* stream);

}  // namespace grader::os
