#pragma once

// RFC 4180, as spreadsheets read it.

#include <string>
#include <vector>

namespace grader::report {

/// A field that holds any bytes as text. It cannot turn into a formula.
std::string csv_text(std::string_view bytes);

/// From numbers, and fields made by csv_text.
std::string csv_file(const std::vector<std::vector<std::string>>& lines);

}  // namespace grader::report
