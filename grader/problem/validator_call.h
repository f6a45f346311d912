#pragma once

#include "problem/problem.h"

namespace grader::problem {

/// What a validator is told, before its own arguments, about a subtask's tests; null stands for the samples.
inline std::vector<std::string> validator_call(const Problem& problem, const JuryProgram& validator,
                                               const Subtask* subtask) {
    if (subtask == nullptr) return problem.sample_validator_arguments;
    std::vector<std::string> arguments;
    if (validator.protocol != Protocol::kattis) {
        arguments = {"--group", subtask->name};
        for (const auto& [key, value] : subtask->constraints) arguments.push_back("--" + key + "=" + value);
    }
    arguments.insert(arguments.end(), subtask->validator_arguments.begin(),
                     subtask->validator_arguments.end());
    return arguments;
}

}  // namespace grader::problem
