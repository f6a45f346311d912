#pragma once

// A statement is untrusted. The converters see only copies of it and of those of its figures that lie in the
// package, and nothing of its raw markup reaches the result.

#include <map>
#include <stop_token>
#include <string>
#include <vector>

#include "problem/problem.h"
#include "statement/medium.h"

namespace grader::statement {

struct Request {
    fs::path file;  ///< A statement or editorial of the problem, and not a PDF.
    std::string language;
    Markup markup = Markup::html;
    Medium medium = Medium::html;  ///< For HTML: whether it will be printed.
    bool has_samples = true;       ///< False for an editorial.
    std::stop_token stop;
};

struct Converted {
    std::string title;  ///< The text's own first heading, if it has one.
    /// Without the title. It has the samples, except for Kattis and Polygon, which add them themselves.
    std::string text;
    std::map<std::string, std::string> figures;  ///< Files to put beside it. HTML holds its own.
    std::vector<std::string> omitted;            ///< What the text lacks, each to follow "left out: ".
    std::vector<std::string> notes;              ///< What else its author should know.
    bool is_right_to_left = false;
};

/// Throws InputError for a fault of the statement, and JudgeError when a tool is missing.
Converted convert(const problem::Problem& problem, const Request& request);

/// Letters, digits and dashes only.
std::string safe_language(const std::string& language);

}  // namespace grader::statement
