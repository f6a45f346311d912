#pragma once

#include <string>

#include "judge/exec/job.h"
#include "problem/verdict.h"

namespace grader::judge {

struct RunVerdict {
    Verdict verdict = Verdict::AC;
    std::string reason;  ///< Completes "the program ...". Empty for AC.
};

/// How a run ended, from its measurements alone. AC means only that its output is worth checking.
/// Nothing counts that it did after a time limit, if it was allowed to go on. Among limits that it broke at
/// about the same moment, memory comes first, then output, then time, then a crash.
RunVerdict run_verdict(const sandbox::Measurements& measured, const sandbox::Limits& limits,
                       bool reported_out_of_memory = false);

/// For a jury's program that failed: the reason, and what it wrote to standard error.
std::string describe_failure(const JobResult& result, const sandbox::Limits& limits);

}  // namespace grader::judge
