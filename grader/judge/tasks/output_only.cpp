// These serve programs. An output that was handed in goes to Judge::check_handed_in.

#include "judge/tasks/kinds.h"

namespace grader::judge::tasks {

Attempt produce(const problem::OutputOnly&, const TestRun& run) {
    return run.execute(run.job(), run.test.input, {});
}

Attempt attempt(const problem::OutputOnly& task, const TestRun& run) {
    return run.checked(produce(task, run));
}

Attempt produce(const problem::BatchAndOutput& task, const TestRun& run) {
    return run.execute(run.job(), run.test.input, task.files);
}

Attempt attempt(const problem::BatchAndOutput& task, const TestRun& run) {
    if (run.test.takes != problem::Test::Takes::output) return run.checked(produce(task, run));
    return {
        {.verdict = Verdict::WA, .message = "this test takes only an output file, and none was handed in"}};
}

}  // namespace grader::judge::tasks
