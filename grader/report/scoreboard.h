#pragma once

#include <string>
#include <vector>

#include "judge/result.h"

namespace grader::report {

struct Standing {
    const judge::SubmissionResult* result = nullptr;
    std::size_t rank = 0;  ///< Equal scores share one; 0 after a judge error.
};

/// The highest score first, and otherwise in the order given.
std::vector<Standing> standings(const std::vector<judge::SubmissionResult>& results);

/// RFC 4180, a row for each submission. No name can turn into a spreadsheet's formula.
std::string scoreboard_csv(const std::vector<judge::SubmissionResult>& results);

}  // namespace grader::report
