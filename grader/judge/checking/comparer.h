#pragma once

#include <cstdint>

#include "judge/checking/ruling.h"
#include "problem/problem.h"

namespace grader::judge {

/// Compares in one pass and constant memory, however long a token or line is. A leading BOM is ignored.
Ruling compare(const problem::Comparer& comparer, const fs::path& output, const fs::path& answer);

/// In bytes from the start of each file.
struct Difference {
    std::uint64_t in_output = 0;
    std::uint64_t in_answer = 0;
};

/// Where `compare` finds fault; nothing when it accepts.
std::optional<Difference> first_difference(const problem::Comparer& comparer, const fs::path& output,
                                           const fs::path& answer);

}  // namespace grader::judge
