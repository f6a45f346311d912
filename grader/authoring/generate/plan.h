#pragma once

#include <string>
#include <vector>

#include "problem/problem.h"

namespace grader::authoring {

/// A line of the plan: NAME GENERATOR ARG...
struct PlanLine {
    std::string name;
    fs::path input;  ///< The file that it makes; empty for a template.
    std::string generator_name;
    problem::Source generator;
    std::vector<std::string> arguments;
    problem::Origin origin;

    /// The generator and its arguments, as a line of a plan would have them.
    [[nodiscard]] std::string command() const;
};

struct Plan {
    std::vector<PlanLine> tests;
    std::vector<PlanLine> templates;  ///< The lines named "stress".
};

/// Empty when the problem has no plan. Throws InputError with every faulty line.
Plan read_plan(const problem::Problem& problem);

/// A template given on the command line: GENERATOR ARG..., relative to the current folder.
PlanLine read_template(const std::string& text, const problem::Problem& problem);

/// Splits at white space outside double quotes, and drops a comment. Throws InputError.
std::vector<std::string> split_words(std::string_view line, const problem::Origin& origin);

}  // namespace grader::authoring
