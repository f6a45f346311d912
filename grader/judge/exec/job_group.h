#pragma once

// Jobs that are joined by pipes. sandbox/group.h says how they talk, and how a group ends.

#include "judge/exec/job.h"
#include "sandbox/group.h"

namespace grader::judge {

struct Party {
    Job job;
    sandbox::Ends ends = sandbox::Ends::streams;
    std::vector<std::string> last_arguments;  ///< After the paths of its pipes.
};

/// It is cached, and runs alone, as the first contestant's job says.
struct JobGroup {
    Party jury;
    std::vector<Party> contestants;
    std::vector<int> accepting_codes;
    Bytes transcript_limit;
};

struct GroupResult {
    JobResult jury;
    std::vector<JobResult> contestants;  ///< They have no files.
    std::vector<std::size_t> ends_seen;
    sandbox::Transcript transcript;
};

}  // namespace grader::judge
