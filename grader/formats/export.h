#pragma once

#include <functional>
#include <map>
#include <stop_token>
#include <string>
#include <vector>

#include "judge/engine.h"
#include "problem/problem.h"

namespace grader::formats {

enum class ExportTarget { kattis, kattis_2025, domjudge, cms, dmoj, polygon, native };

/// The format's name, and the version of it that is written.
std::string format_of(ExportTarget target);
std::string version_of(ExportTarget target);

/// Something that the jury must know about an export.
struct ExportNote {
    enum class Kind {
        scores,   ///< A submission can get another score on the target.
        omitted,  ///< The target has no place for it.
        setup,    ///< To be done by hand on the target.
    };
    Kind kind = Kind::omitted;
    std::string message;
};

std::string to_string(ExportNote::Kind kind);

struct ExportOptions {
    ExportTarget target = ExportTarget::native;
    fs::path output;  ///< A folder, or a zip when it ends in .zip.
    std::vector<fs::path> language_files = judge::Languages::usual_files();
    /// Asked for only when an adapted program has to be compiled.
    std::function<judge::Engine&()> engine;
    std::stop_token stop;
};

struct Exported {
    std::size_t file_count = 0;
    std::vector<ExportNote> notes;
    /// The path in the package of each solution that it holds, by its position among the problem's.
    std::map<std::size_t, std::string> solutions;
    bool is_pass_fail = false;  ///< The target gives a verdict instead of points.
};

/// Writes the whole package or nothing, and replaces only an earlier export that nobody has changed.
/// Throws InputError when the target cannot judge the problem or the output is in use, and JudgeError when
/// a converter is missing or fails.
Exported export_package(const problem::Problem& problem, const ExportOptions& options);

/// One solution's results on the original package and on its export.
struct RoundTrip {
    std::string solution;
    std::optional<double> score;           ///< Nothing after a judge error.
    std::optional<double> exported_score;  ///< Likewise.
    bool is_same = false;
    std::string message;  ///< Why it is not.
};

/// Reads an export back, and grades the problem's solutions on both.
std::vector<RoundTrip> verify_export(
    const problem::Problem& problem, const Exported& exported, const ExportOptions& options,
    const std::function<void(std::size_t done, std::size_t total)>& on_progress);

}  // namespace grader::formats
