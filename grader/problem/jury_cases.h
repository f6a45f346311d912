#pragma once

// The jury's own tests of its validators and its checker.

#include <optional>
#include <string>
#include <vector>

#include "problem/source.h"

namespace grader::problem {

struct ValidatorCase {
    std::string name;
    fs::path input;
    bool is_valid = false;
    std::string subtask;  ///< Whose constraints apply; empty for those of any subtask.
};

struct CheckerCase {
    std::string name;
    fs::path input;
    fs::path answer;
    fs::path output;
    bool is_accepted = false;
    std::optional<double> score;  ///< From 0 to 1, where the case states one.
};

struct JuryCases {
    std::vector<ValidatorCase> validator;
    std::vector<CheckerCase> checker;
};

}  // namespace grader::problem
