#pragma once

#include "authoring/workshop.h"

namespace grader::authoring {

struct StressOptions {
    std::uint64_t seed = 1;
    std::size_t inputs = 1000;     ///< Different, valid ones.
    std::size_t large_inputs = 0;  ///< After those, the plan's tests at their full size with new seeds.
    Duration search_time = std::chrono::seconds(60);
    Duration shrink_time = std::chrono::seconds(30);  ///< For each difference; zero for no shrinking.
    const problem::Subtask* subtask = nullptr;        ///< Null: an input that any subtask allows will do.
    std::vector<Recipe> templates;                    ///< In place of the plan's.
};

/// A valid input on which a solution fails.
struct Counterexample {
    std::string input;
    std::string answer;
    std::optional<std::string> output;  ///< Nothing after a crash or timeout, or in an interactive problem.
    Verdict verdict = Verdict::WA;      ///< JE when the checker failed, so that neither side is blamed.
    std::string message;
    std::string source;      ///< The generator's call, or the test, that it was shrunk from.
    std::size_t number = 0;  ///< Which of the inputs that was, from 1.
    std::size_t original_lines = 0;
    std::vector<std::string> subtasks;  ///< Those that allow it.
    std::string saved_as;
};

struct Suspect {
    std::string name;
    std::optional<Counterexample> counterexample;
};

struct Stress {
    std::string against;
    std::uint64_t seed = 0;
    std::size_t inputs = 0;
    std::size_t invalid = 0;     ///< Left out, because the generator failed or a validator objected.
    std::size_t unanswered = 0;  ///< Left out, because the trusted solution failed.
    std::vector<std::string> notes;
    std::vector<Suspect> suspects;
};

/// Compares each suspect with a trusted solution on the same inputs, and shrinks the first difference of
/// each. Unless time runs out, the result depends on the seed alone. Throws InputError when there is no
/// input to try.
Stress stress(Workshop& workshop, const judge::Program& trusted, const std::vector<judge::Program>& suspects,
              const StressOptions& options);

/// Writes STEM.in and STEM.ans. Throws InputError when either exists with other content.
void save_as_test(Counterexample& counterexample, const fs::path& stem);

}  // namespace grader::authoring
