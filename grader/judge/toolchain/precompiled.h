#pragma once

// Most of the time that a contest's C++ takes to compile goes into the headers that its first lines include.

#include "judge/engine.h"

namespace grader::judge {

struct PrecompiledHeader {
    static constexpr const char* name = "prelude.hpp";

    JobResult built;

    /// Has the compiler read it before the sources, which stay as they are.
    void add_to(Job& compiler) const;
};

/// For the sources' leading lines, or the first part of them. A header is built once a second program has
/// come with the same lines, or at once for the language's `precompiled_header`, and never unless
/// `may_build`.
std::optional<PrecompiledHeader> precompiled_header(Engine& engine, const Language& language,
                                                    const Toolchain& toolchain, const SourceSet& sources,
                                                    bool may_build, const std::stop_token& stop);

}  // namespace grader::judge
