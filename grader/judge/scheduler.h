#pragma once

#include <functional>
#include <vector>

#include "judge/judge.h"

namespace grader::judge {

struct Progress {
    std::size_t submission = 0;  ///< Its position in the list.
    std::size_t tests_done = 0;  ///< Run or passed over.
    std::size_t tests_total = 0;
    const TestResult* test = nullptr;  ///< The one that has just finished; null when compiling starts.
};

/// What becomes of whole results. None with a judge error is kept.
enum class Keeping {
    none,
    store,  ///< Each is put into the cache as soon as it is known.
    reuse,  ///< As `store`, and one for the same problem, submission, toolchain and options is taken from
            ///< there.
};

struct GradeOptions {
    bool all_tests = false;
    RunOptions run;
    /// Called from any of the grading threads, one call at a time. It should be quick.
    std::function<void(const Progress&)> on_progress;
    int threads = 0;  ///< How many programs this call runs at once; 0 for as many as the engine does.
    std::optional<std::vector<problem::TestIndex>> only;  ///< Runs just these tests; see select_tests.
    double margin = 0;  ///< With 0.2, results say what a time limit 20% lower or higher would have given.
    Keeping keeping = Keeping::none;
};

/// A submission to one problem.
struct Entry {
    Judge* judge = nullptr;
    problem::Submission submission;
};

using OnResult = std::function<void(std::size_t position, SubmissionResult result)>;

/// Grades submissions in parallel, and hands over each result in the order given. The judges must share one
/// engine. A failure of the host or of the package's programs is a result with verdict JE. Throws InputError,
/// before anything runs, for an incomplete package or an unknown language, and Cancelled on request.
void grade(const std::vector<Entry>& entries, const GradeOptions& options, const OnResult& on_result,
           const std::stop_token& stop = {});

/// The same for programs that are submitted to one problem.
void grade(Judge& judge, const std::vector<problem::Source>& submissions, const GradeOptions& options,
           const OnResult& on_result, const std::stop_token& stop = {});

SubmissionResult grade(Judge& judge, const problem::Source& submission, const GradeOptions& options = {},
                       const std::stop_token& stop = {});

}  // namespace grader::judge
