#pragma once

#include <optional>
#include <string>
#include <vector>

#include "problem/source.h"

namespace grader::problem {

/// A program, output files, or both.
struct Submission {
    std::string name;  ///< How results refer to it.
    std::optional<Source> program;
    std::vector<SourceFile> outputs;  ///< Under the names that they were handed in with.

    static Submission of(const Source& program) { return {program.name, program}; }
};

}  // namespace grader::problem
