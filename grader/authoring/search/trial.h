#pragma once

#include "authoring/search/stress.h"

namespace grader::authoring {

/// A valid input with the trusted solution's answer.
struct Case {
    judge::TestCase test;
    std::optional<Recipe> recipe;
    std::string source;
};

/// The steps that searching and shrinking share. Safe for many threads.
class Trial {
public:
    Trial(Workshop& workshop, const judge::Program& trusted, const problem::Subtask* subtask);

    [[nodiscard]] Workshop& workshop() const { return workshop_; }

    /// Why no subtask in question allows an input; nothing when one does.
    [[nodiscard]] std::optional<std::string> objection(const judge::Blob& input) const;
    [[nodiscard]] Product answer(const judge::Blob& input) const;
    [[nodiscard]] judge::TestCase test_case(const judge::Blob& input, const judge::Blob& answer) const;
    /// Nothing when the suspect is right.
    [[nodiscard]] std::optional<judge::Attempt> failure(const judge::Program& suspect,
                                                        const judge::TestCase& test) const;

private:
    Workshop& workshop_;
    const judge::Program& trusted_;
    std::vector<const problem::Subtask*> subtasks_;
};

/// A smaller input with the same verdict: through smaller arguments for the generator, then by editing.
Counterexample shrink(const Trial& trial, const judge::Program& suspect, Case found, judge::Attempt failure,
                      const StressOptions& options);

}  // namespace grader::authoring
