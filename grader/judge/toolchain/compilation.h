#pragma once

#include "judge/engine.h"

namespace grader::judge {

struct Compilation {
    std::optional<Program> program;
    std::string messages;
    bool hit_limit = false;
};

/// Turns sources into a program, in the sandbox and through the cache.
Compilation compile(Engine& engine, const Language& language, const SourceSet& sources,
                    const std::stop_token& stop);

}  // namespace grader::judge
