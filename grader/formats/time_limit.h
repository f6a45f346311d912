#pragma once

#include <stop_token>

#include "formats/complete.h"

namespace grader::formats {

struct InferredLimit {
    Duration limit{};
    std::string explanation;
};

/// Times the solutions of `problem.pending.time_limit` under the problem's present limits, through the cache.
/// Throws InputError when none of them passes.
InferredLimit infer_time_limit(const problem::Problem& problem, judge::Engine& engine,
                               const std::stop_token& stop, const OnStep& on_step);

}  // namespace grader::formats
