#include "judge/tasks/conversation.h"
#include "judge/tasks/kinds.h"

namespace grader::judge::tasks {

Attempt produce(const problem::Interactive& task, const TestRun& run) {
    const JuryTool& interactor = run.judge.tool(task.interactor, run.stop);
    const GroupResult talk = converse({.jury = {interactor_job(interactor, run.test)},
                                       .contestants = {{run.job()}},
                                       .accepting_codes = accepting_codes(interactor.protocol)},
                                      run);
    const std::optional<Blob> result_file = interactor_result_file(talk.jury);
    return conclude(talk, run.judge.ruling_of(interactor, talk.jury, run.test),
                    result_file ? *result_file : run.judge.engine().store(""), run);
}

Attempt attempt(const problem::Interactive& task, const TestRun& run) {
    Attempt talk = produce(task, run);
    if (task.checker && talk.result.verdict == Verdict::AC) talk = run.checked(std::move(talk));
    talk.output.reset();
    return talk;
}

}  // namespace grader::judge::tasks
