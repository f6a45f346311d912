#pragma once

#include <string>
#include <vector>

#include "judge/result.h"

namespace grader::cli {

/// Throws InputError now, rather than after the work, if the file cannot be written. An empty path passes.
void require_writable(const fs::path& file);

/// The files that `grade --html` and `--csv` write. Results are kept only if one is asked for.
class ReportFiles {
public:
    std::string html;
    std::string csv;

    void require_writable() const;
    void add(const judge::SubmissionResult& result);
    void write(const std::string& problem) const;

private:
    std::vector<judge::SubmissionResult> results_;
};

}  // namespace grader::cli
