#pragma once

#include "problem/problem.h"

namespace grader::authoring {

/// A sanitized program is slower and larger: it gets five times the time, and over three times the memory.
inline problem::Problem with_room_for_sanitizers(problem::Problem problem) {
    const auto enlarged = [](Bytes memory) { return Bytes(3 * memory.count()) + mib(256); };
    problem.time_factor *= 5;
    problem.limits.memory = enlarged(problem.limits.memory);
    for (auto& [language, own] : problem.language_limits) {
        if (own.memory) own.memory = enlarged(*own.memory);
    }
    return problem;
}

}  // namespace grader::authoring
