#pragma once

#include <mutex>
#include <optional>
#include <stop_token>

#include "judge/attempt.h"
#include "judge/checking/protocols.h"
#include "judge/engine.h"
#include "judge/result.h"
#include "problem/task_parts.h"

namespace grader::judge {

/// One problem's rules, applied to one program and one test at a time. Safe for many threads.
/// It throws JudgeError when the host fails, and Cancelled on request.
class Judge {
public:
    /// Both must outlive it. Throws InputError when one of the package's programs is in an unknown language.
    Judge(Engine& engine, const problem::Problem& problem);

    [[nodiscard]] Engine& engine() const { return engine_; }
    [[nodiscard]] const problem::Problem& problem() const { return problem_; }
    [[nodiscard]] const TestCase& test_case(problem::TestIndex index) const { return test_cases_[index]; }

    /// Builds the checker and the interactor now, instead of on first use.
    void prepare(const std::stop_token& stop = {});

    /// Builds a submission or a jury's solution, with the jury's main if the problem has one.
    Build build(const problem::Source& source, const std::stop_token& stop = {});

    /// Runs a program as the task does, and keeps what a checker would read without asking one: the output,
    /// or an interactor's result file. So AC means that it ended well, and that any interactor accepted it.
    Attempt produce(const Program& program, const TestCase& test, const RunOptions& options = {},
                    const std::stop_token& stop = {});

    Ruling check(const TestCase& test, const Blob& output, const RunOptions& options = {},
                 const std::stop_token& stop = {});

    /// Runs and checks, or holds the conversation with the interactor, in as many passes as that takes.
    Attempt attempt(const Program& program, const TestCase& test, const RunOptions& options = {},
                    const std::stop_token& stop = {});

    /// Runs the score tree's grader on a group's members.
    Grade ask_grader(const problem::ScoreGroup& group, const std::vector<Grade>& members,
                     const std::stop_token& stop = {});

private:
    Attempt execute(const Program& program, const Blob& input, const RunOptions& options,
                    const std::stop_token& stop);
    Attempt converse(const Program& program, const TestCase& test, const RunOptions& options,
                     const std::stop_token& stop);
    /// Built once; a failure is remembered too.
    struct LazyTool {
        std::mutex mutex;
        std::optional<JuryTool> tool;
        std::string failure;
    };

    const JuryTool& built(LazyTool& lazy, const problem::JuryProgram& declared, const std::stop_token& stop);
    void require_hidden_data(const Toolchain& toolchain) const;
    [[nodiscard]] sandbox::Limits limits() const;
    [[nodiscard]] Job submission_job(const Program& program, const RunOptions& options) const;
    [[nodiscard]] Ruling ruling_of(const JuryTool& tool, const JobResult& result, const TestCase& test) const;
    Attempt run_pass(const Program& program, const TestCase& test, const RunOptions& options,
                     const std::stop_token& stop);
    TestResult assess(const Program& program, const JobResult& run, const std::stop_token& stop);

    Engine& engine_;
    const problem::Problem& problem_;
    problem::TaskParts parts_ = parts_of(problem_.task);
    std::vector<TestCase> test_cases_;
    LazyTool checker_;
    LazyTool interactor_;
};

}  // namespace grader::judge
