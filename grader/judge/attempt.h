#pragma once

#include <optional>
#include <string>
#include <vector>

#include "judge/checking/ruling.h"
#include "judge/result.h"
#include "sandbox/group.h"

namespace grader::judge {

struct RunOptions {
    /// Takes runs and rulings from the cache, and puts them there. Grading does not, so that its times are
    /// fresh.
    bool reuse = false;
    /// Lets a run go on until this many time limits, to learn how slow it is. Its verdict is the same.
    double overtime = 1;
    bool alone = false;  ///< Waits until no other program runs, so that none slows it.
    /// How often a run near its time limit is repeated alone; the best time counts. Unless this is given, it
    /// is repeated once, and only if other programs ran beside it.
    std::optional<int> repeats;
    bool keeps_evidence = false;
    double time_factor = 1;  ///< On top of the problem's, to learn what another limit would give.
};

/// All that can be shown of an attempt, however it ended.
struct Evidence {
    std::optional<Blob> output;  ///< As far as it got. Of a conversation, the jury's result file.
    std::string errors;          ///< The submission's standard error.
    std::vector<sandbox::Utterance> transcript;  ///< Each pass counts as a contestant.
    bool is_transcript_cut = false;
    std::vector<std::uint32_t>
        coverage;  ///< Of a coverage build, outside conversations: see covered_features.
};

struct Attempt {
    TestResult result;
    std::optional<Blob> output;  ///< When the run ended well. Judge::attempt keeps none of a conversation.
    std::optional<NextPass> next_pass;  ///< Never from Judge::attempt.
    /// A failure in a thread, which left the exit code at 0. It explains a wrong answer.
    std::optional<Ruling> hidden_failure;
    bool had_company = false;  ///< Other programs ran beside it.
    Evidence evidence;         ///< Empty unless RunOptions::keeps_evidence.
};

}  // namespace grader::judge
