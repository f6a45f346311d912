#pragma once

#include "judge/judge.h"

namespace grader::judge {

/// One program on one test, with the steps that the kinds of task are made of.
struct TestRun {
    Judge& judge;
    const Program& program;
    const TestCase& test;
    const RunOptions& options;
    const std::stop_token& stop;
    int round = 0;  ///< Counts the repetitions of a close call.

    /// Those that it is judged by.
    [[nodiscard]] sandbox::Limits limits() const;

    /// The submission's job, which may go on past its limits as the options say.
    [[nodiscard]] Job job(const std::vector<std::string>& arguments = {}) const;

    [[nodiscard]] std::optional<Ruling> hidden_failure(const JobResult& ended) const;

    /// What follows from how the submission ended: AC if it ended well.
    [[nodiscard]] Attempt assess(const JobResult& ended) const;

    /// Runs a job of the submission that reads `input` and writes an output.
    [[nodiscard]] Attempt execute(Job submission, const Blob& input, const problem::NamedFiles& files) const;

    /// Lets the task's checker rule on the output, if there is one.
    [[nodiscard]] Attempt checked(Attempt attempt) const;
};

void apply(const Ruling& ruling, Attempt& attempt);

/// For a test that takes several runs, each under the full limits: it shows the most that any took.
void add_earlier(const Attempt& earlier, Attempt& attempt);

}  // namespace grader::judge
