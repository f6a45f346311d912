#pragma once

#include <optional>

#include "problem/problem.h"

namespace grader::formats {

/// The nearest folder at or above `start` that holds a problem.yaml, or else the nearest package of another
/// format. Throws InputError when there is none.
fs::path find_package(const fs::path& start);

/// What replaces a package's own limits. With a time, none need be inferred.
struct GivenLimits {
    std::optional<Duration> time;
    std::optional<Bytes> memory;
};

/// Reads a folder or a zip in any known format into the model, and runs nothing: see formats::complete.
/// Throws InputError when it cannot be read.
problem::Problem open_package(const fs::path& path, const GivenLimits& limits = {});

}  // namespace grader::formats
