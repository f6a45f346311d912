#include <fmt/core.h>

#include "judge/tasks/kinds.h"

namespace grader::judge::tasks {
namespace {

Attempt attempt_pass(const problem::MultiPass& task, const TestRun& run) {
    Attempt pass = task.is_interactive ? produce(problem::Interactive{task.validator}, run)
                                       : run.checked(run.execute(run.job(), run.test.input, task.files));
    for (sandbox::Utterance& utterance : pass.evidence.transcript) utterance.contestant = run.test.pass - 1;
    if (task.is_interactive) pass.output.reset();
    return pass;
}

}  // namespace

Attempt produce(const problem::MultiPass& task, const TestRun& run) {
    if (task.is_interactive) return produce(problem::Interactive{task.validator}, run);
    return run.execute(run.job(), run.test.input, task.files);
}

Attempt attempt(const problem::MultiPass& task, const TestRun& run) {
    Attempt latest = attempt_pass(task, run);
    for (TestCase test = run.test; latest.next_pass;) {
        const Attempt earlier = latest;
        test.input = earlier.next_pass->input;
        test.feedback = earlier.next_pass->feedback;
        ++test.pass;
        latest = attempt_pass(task, {run.judge, run.program, test, run.options, run.stop, run.round});
        add_earlier(earlier, latest);
        if (latest.result.failed())
            latest.result.message = fmt::format("in pass {}: {}", test.pass, latest.result.message);
    }
    return latest;
}

}  // namespace grader::judge::tasks
