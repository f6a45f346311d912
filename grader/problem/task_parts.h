#pragma once

#include "problem/task.h"

namespace grader::problem {

/// A task as most descriptions give it: by separate keys, which need not fit together.
struct TaskParts {
    /// The kinds that the other parts do not imply.
    enum class Named { none, two_steps, output_only, batch_and_output };

    Named kind = Named::none;
    NamedFiles files;
    Checker checker;
    std::optional<JuryProgram> interactor;  ///< In CMS's or TPS's protocol, it is a manager.
    Pipes pipes = Pipes::standard;
    std::size_t processes = 1;
    std::size_t most_passes = 1;

    /// The interactor, or else the checker if that is a program, or else null.
    [[nodiscard]] const JuryProgram* ruling_program() const;
};

/// Throws InputError, at `origin`, when a part would go unused.
Task make_task(TaskParts parts, const Origin& origin);

TaskParts parts_of(const Task& task);

}  // namespace grader::problem
