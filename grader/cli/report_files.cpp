#include "cli/report_files.h"

#include <unistd.h>

#include "os/error.h"
#include "os/file.h"
#include "report/html.h"
#include "report/scoreboard.h"

namespace grader::cli {

void require_writable(const fs::path& file) {
    if (file.empty()) return;
    std::error_code error;
    if (fs::is_directory(file, error) || !file.has_filename())
        throw InputError(file, 0, "this is a folder", "name a file");
    fs::path existing = fs::absolute(file);
    while (!fs::exists(existing, error) && existing.has_relative_path()) existing = existing.parent_path();
    if (existing != fs::absolute(file) && !fs::is_directory(existing))
        throw InputError(file, 0, existing.string() + " is not a folder", "name another place");
    if (access(existing.c_str(), W_OK) != 0)
        throw InputError(file, 0, "cannot write here: " + os::describe_errno(errno), "name another place");
}

void ReportFiles::require_writable() const {
    cli::require_writable(html);
    cli::require_writable(csv);
    if (!html.empty() && html == csv)
        throw InputError(html, 0, "--html and --csv name one file", "give each its own");
}

void ReportFiles::add(const judge::SubmissionResult& result) {
    if (!html.empty() || !csv.empty()) results_.push_back(result);
}

void ReportFiles::write(const std::string& problem) const {
    if (!csv.empty()) os::write_file_atomically(csv, report::scoreboard_csv(results_));
    if (!html.empty()) os::write_file_atomically(html, report::grading_page(problem, results_));
}

}  // namespace grader::cli
