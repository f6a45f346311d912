#pragma once

// What interactive and communication tasks share.

#include "judge/exec/job_group.h"
#include "judge/tasks/test_run.h"

namespace grader::judge::tasks {

/// Runs the group. The jury's program gets time for the contestants' work on top of its own.
GroupResult converse(JobGroup group, const TestRun& run);

/// Weighs the jury's ruling against how the submission's processes ended, so that no race decides.
/// `result_file` becomes the output if the submission is accepted.
Attempt conclude(const GroupResult& talk, const Ruling& ruling, const Blob& result_file, const TestRun& run);

}  // namespace grader::judge::tasks
