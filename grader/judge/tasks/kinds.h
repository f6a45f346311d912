#pragma once

// Each kind of task has a file of its own with these two functions. See Judge::produce and Judge::attempt.

#include "judge/tasks/test_run.h"

namespace grader::judge::tasks {

Attempt produce(const problem::Batch& task, const TestRun& run);
Attempt attempt(const problem::Batch& task, const TestRun& run);

Attempt produce(const problem::Interactive& task, const TestRun& run);
Attempt attempt(const problem::Interactive& task, const TestRun& run);

Attempt produce(const problem::Communication& task, const TestRun& run);
Attempt attempt(const problem::Communication& task, const TestRun& run);

Attempt produce(const problem::MultiPass& task, const TestRun& run);
Attempt attempt(const problem::MultiPass& task, const TestRun& run);

Attempt produce(const problem::TwoSteps& task, const TestRun& run);
Attempt attempt(const problem::TwoSteps& task, const TestRun& run);

Attempt produce(const problem::OutputOnly& task, const TestRun& run);
Attempt attempt(const problem::OutputOnly& task, const TestRun& run);

Attempt produce(const problem::BatchAndOutput& task, const TestRun& run);
Attempt attempt(const problem::BatchAndOutput& task, const TestRun& run);

}  // namespace grader::judge::tasks
