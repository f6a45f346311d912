#include "judge/exec/run_verdict.h"
#include "judge/tasks/conversation.h"
#include "judge/tasks/kinds.h"

namespace grader::judge::tasks {
namespace {

using problem::Pipes;
using sandbox::Ends;

/// A manager reads the test on standard input or from input.txt, and reports on standard output.
GroupResult talk_to_manager(const problem::Communication& task, const TestRun& run) {
    const JuryTool& manager = run.judge.tool(task.manager, run.stop);
    const Ends paths =
        task.pipes == Pipes::named_writing_first ? Ends::paths_writing_first : Ends::paths_reading_first;
    JobGroup group{.jury = {manager.program.job({}, jury_limits()), paths, manager.arguments},
                   .accepting_codes = {0}};
    group.jury.job.input = run.test.input;
    group.jury.job.files = {{"input.txt", run.test.input}};
    std::vector<std::string>& arguments = group.jury.last_arguments;
    if (!task.checker)
        arguments.insert(arguments.end(), run.test.checker_arguments.begin(),
                         run.test.checker_arguments.end());
    for (std::size_t process = 0; process < task.processes; ++process) {
        Party& contestant = group.contestants.emplace_back(
            Party{run.job(), task.pipes == Pipes::standard ? Ends::streams : paths});
        if (task.processes > 1) contestant.last_arguments = {std::to_string(process)};
    }
    return converse(std::move(group), run);
}

/// Where a checker rules, the manager need only end well.
Ruling ruling_of_manager(const problem::Communication& task, const JobResult& ended, const TestRun& run) {
    const JuryTool& manager = run.judge.tool(task.manager, run.stop);
    if (!task.checker) return run.judge.ruling_of(manager, ended, run.test);
    if (ended.succeeded()) return {};
    return Ruling::judge_error(manager.program.name + " " + describe_failure(ended, jury_limits()));
}

}  // namespace

Attempt produce(const problem::Communication& task, const TestRun& run) {
    const GroupResult talk = talk_to_manager(task, run);
    return conclude(talk, ruling_of_manager(task, talk.jury, run), talk.jury.output(), run);
}

Attempt attempt(const problem::Communication& task, const TestRun& run) {
    const GroupResult talk = talk_to_manager(task, run);
    Ruling ruling = ruling_of_manager(task, talk.jury, run);
    if (task.checker && ruling.verdict == Verdict::AC)
        ruling = run.judge.check(run.test, talk.jury.output(), run.options, run.stop);
    Attempt result = conclude(talk, ruling, talk.jury.output(), run);
    result.output.reset();
    return result;
}

}  // namespace grader::judge::tasks
