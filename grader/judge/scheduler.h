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

struct GradeOptions {
    bool all_tests = false;
    RunOptions run;
    /// Called from any of the grading threads, one call at a time. It should be quick.
    std::function<void(const Progress&)> on_progress;
    int threads = 0;  ///< How many programs this call runs at once; 0 for as many as the engine does.
};

using OnResult = std::function<void(std::size_t position, SubmissionResult result)>;

/// Grades submissions in parallel, and hands over each result in the order given. A failure of the host or
/// of the package's programs is a result with verdict JE. Throws InputError, before anything runs, for an
/// incomplete package or an unknown language, and Cancelled on request.
void grade(Judge& judge, const std::vector<problem::Source>& submissions, const GradeOptions& options,
           const OnResult& on_result, const std::stop_token& stop = {});

SubmissionResult grade(Judge& judge, const problem::Source& submission, const GradeOptions& options = {},
                       const std::stop_token& stop = {});

}  // namespace grader::judge
