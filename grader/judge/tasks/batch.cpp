#include "judge/tasks/kinds.h"

namespace grader::judge::tasks {

Attempt produce(const problem::Batch& task, const TestRun& run) {
    return run.execute(run.job(), run.test.input, task.files);
}

Attempt attempt(const problem::Batch& task, const TestRun& run) {
    return run.checked(produce(task, run));
}

}  // namespace grader::judge::tasks
