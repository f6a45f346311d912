#pragma once

#include "os/error.h"

namespace grader::authoring {

/// A judge error means that the host kept a check from finding out.
enum class Severity { note, warning, judge_error, error };

struct Finding {
    Severity severity = Severity::error;
    Diagnostic diagnostic;
    std::string kind;  ///< Equal for findings that probably have one cause; empty for one that stands alone.
    std::string subject;              ///< What tells it from the others of its kind, if its file does not.
    std::vector<std::string> others;  ///< The subjects of those that were merged into it.
};

/// One cause is one finding: where `fewest` or more are of a kind, the first stands for all and names the
/// rest.
std::vector<Finding> merged(std::vector<Finding> findings, std::size_t fewest = 3);

/// A message without its numbers, as a kind.
std::string without_digits(std::string message);

}  // namespace grader::authoring
