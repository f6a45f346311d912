#pragma once

#include "authoring/workshop.h"

namespace grader::authoring {

/// A judge error means that the host kept a check from finding out.
enum class Severity { note, warning, judge_error, error };

struct Finding {
    Severity severity = Severity::error;
    Diagnostic diagnostic;
};

struct CheckResult {
    std::string name;
    std::string summary;  ///< What was checked or, if it was skipped, why.
    bool skipped = false;
    std::vector<Finding> findings;

    [[nodiscard]] std::size_t count(Severity severity) const;
};

struct GradedSolution {
    judge::SubmissionResult result;
    std::optional<double> declared_score;
    std::vector<std::string> unmet;
};

struct TimedRun {
    std::string solution;
    std::string test;
    Duration cpu{};
    bool was_stopped = false;  ///< It would have taken longer.
};

struct Timing {
    std::optional<TimedRun> slowest_correct;
    std::optional<TimedRun> fastest_timeout;
    /// The range of limits that leave room on both sides, as far as each end is known.
    std::optional<Duration> least_limit;
    std::optional<Duration> greatest_limit;
};

struct Validation {
    std::string problem;
    Duration time_limit{};
    std::string isolation;
    std::vector<CheckResult> checks;
    std::vector<GradedSolution> solutions;
    std::optional<Timing> timing;
    bool is_partial = false;  ///< The caller left checks out.
    std::uint64_t programs_started = 0;

    [[nodiscard]] std::size_t count(Severity severity) const;
};

struct ValidateOptions {
    std::vector<std::string> only;  ///< Empty for all.
    std::vector<std::string> skip;
    bool strict = false;  ///< Warnings become errors.
};

/// In the order in which they run.
std::vector<std::string> check_names();

/// Throws InputError only for a check that does not exist; the package's faults are findings.
Validation validate(Workshop& workshop, const ValidateOptions& options = {});

}  // namespace grader::authoring
