#pragma once

#include <map>
#include <mutex>
#include <set>

#include "judge/scheduler.h"

namespace grader::judge {

/// Whole results in the cache, so that an interrupted or repeated run measures only what is new.
/// Safe for many threads.
class KeptResults {
public:
    KeptResults(Cache& cache, const GradeOptions& options) : cache_(cache), options_(options) {}

    /// Stands for the problem, the submission's files and the options. `judged_by` stands for the rest: the
    /// toolchain and the sandbox. Empty when results are not kept.
    std::string key_for(const problem::Problem& problem, const problem::Submission& submission,
                        const std::string& judged_by);

    /// Nothing unless the options say to reuse.
    std::optional<SubmissionResult> find(const std::string& key);

    /// Replaces an earlier one. A result with a judge error is not kept, and neither is any on a full disk.
    void keep(const std::string& key, const SubmissionResult& result);

private:
    Cache& cache_;
    const GradeOptions& options_;
    std::mutex mutex_;
    std::map<const problem::Problem*, std::string> fingerprints_;
    std::set<std::string> measured_now_;
};

}  // namespace grader::judge
