#pragma once

#include "problem/jury_program.h"

namespace grader::problem {

/// Says whether an input is legal.
struct Validator : JuryProgram {
    /// The subtasks whose tests it is for, by name; empty for all tests.
    std::vector<std::string> subtasks;
};

}  // namespace grader::problem
