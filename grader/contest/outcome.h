#pragma once

// What a contest keeps of a result. A thousand whole results with all their tests would not fit in memory.

#include "judge/result.h"

namespace grader::contest {

/// A subtask, or the samples.
struct GroupOutcome {
    judge::SubtaskResult result;  ///< Without its list of tests.
    std::size_t tests = 0;
    judge::Worst worst;
    std::optional<judge::TestResult> failure;  ///< The first.
    std::size_t failure_number = 0;            ///< Within the group, from 1.
    bool is_failure_public = false;            ///< It is a sample.
};

struct Outcome {
    judge::SubmissionResult result;  ///< Without its tests and subtasks.
    std::optional<GroupOutcome> samples;
    std::vector<GroupOutcome> subtasks;
    std::vector<judge::TestResult> close_calls;  ///< The tests that were repeated alone.
    bool has_judge_error = false;                ///< Also for one that no score depends on.
};

Outcome outcome_of(judge::SubmissionResult result);

}  // namespace grader::contest
