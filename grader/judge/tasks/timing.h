#pragma once

#include <functional>

#include "judge/tasks/test_run.h"

namespace grader::judge {

/// Runs that share a machine slow one another. One whose time falls in this band around its limit is a close
/// call.
inline constexpr double close_call_from = 0.9;
inline constexpr double close_call_until = 1.5;

/// Makes an attempt, and repeats a close call alone as the options say. The best time counts.
Attempt with_close_calls_repeated(const TestRun& run,
                                  const std::function<Attempt(const TestRun&)>& make_attempt);

}  // namespace grader::judge
