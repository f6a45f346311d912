#pragma once

// One contestant's attempts, as the ranking page and the feedback page show them.

#include "contest/standings.h"
#include "report/page.h"

namespace grader::report::html {

/// A contestant sees nothing of a secret test but its place in its subtask, its verdict and its measurements:
/// a checker's message, or a program's own, may quote the test.
enum class Reader { jury, contestant };

/// Each attempt, down to its subtasks and their first failures.
std::string attempts(const contest::Tally& tally, Reader reader);

/// Nothing without items, which are text.
std::string list(const std::vector<std::string>& items);

/// As `page`, with the style that these need.
std::string contest_page(const std::string& title, const std::string& subtitle, const std::string& body);

}  // namespace grader::report::html
