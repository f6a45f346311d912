#pragma once

#include "judge/exec/job.h"
#include "judge/toolchain/source_set.h"

namespace grader::judge {

/// What the host did to make a compiler fail, in words; nothing when there is no sign of it. The sandbox
/// itself throws for the shortages that it can see.
std::optional<std::string> host_trouble(const JobResult& failed, const sandbox::Limits& limits,
                                        const SourceSet& sources);

}  // namespace grader::judge
