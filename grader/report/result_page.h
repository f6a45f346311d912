#pragma once

// Views of one problem's results, for pages. Each needs at least one row.

#include "judge/result.h"
#include "report/page.h"

namespace grader::report::html {

/// A line of the matrix, with what a kind of page adds to it.
struct Row {
    const judge::SubmissionResult* result = nullptr;
    std::string cells_before;
    std::string cells_after;
    bool is_open = false;
};

/// Results by subtasks. Names link to the details.
std::string matrix(const std::vector<Row>& rows, const std::string& heading_before,
                   const std::string& heading_after);
/// A strip for each result, with a dot for each test's time.
std::string plot(const std::vector<Row>& rows);
/// A fold for each result, with its tests.
std::string details(const std::vector<Row>& rows);

}  // namespace grader::report::html
