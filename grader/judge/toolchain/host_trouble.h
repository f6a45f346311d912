#pragma once

#include <cstdint>

#include "judge/exec/job.h"
#include "judge/toolchain/source_set.h"

namespace grader::judge {

/// Tells whether the host, and not the source, made a compiler fail. Make one before the compiler starts.
class HostWatch {
public:
    HostWatch();

    /// What the host did, in words; nothing when there is no sign of it.
    [[nodiscard]] std::optional<std::string> trouble(const JobResult& failed, const sandbox::Limits& limits,
                                                     const SourceSet& sources) const;

private:
    std::int64_t kills_for_memory_;
};

}  // namespace grader::judge
