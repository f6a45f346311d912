#pragma once

#include "problem/problem.h"

namespace grader::authoring {

/// What the checks and searches must know about a kind of task.
struct TaskTraits {
    /// A solution's output can stand as a test's answer, and the answer as an output.
    bool answer_is_output = true;
    bool is_conversation = false;
    /// Running a solution leaves a file to keep as the answer. Otherwise answers are empty.
    bool yields_answer = true;
    /// Contestants hand in programs, which must cope with any legal input, in time.
    bool takes_programs = true;
};

TaskTraits traits_of(const problem::Task& task);

/// Whether a solution's program is judged on the test.
bool runs_programs(const problem::Test& test);

/// Throws InputError when no new input could tell anything about a submission.
void require_programs(const problem::Task& task, const std::string& command);

}  // namespace grader::authoring
