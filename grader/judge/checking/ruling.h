#pragma once

#include <optional>
#include <string>
#include <vector>

#include "judge/exec/job.h"
#include "problem/verdict.h"

namespace grader::judge {

/// A Kattis validator's request to run the submission again.
struct NextPass {
    Blob input;
    std::vector<InputFile> feedback;  ///< Its other files, which it is to find again.
};

/// What a checker, comparer or interactor makes of an output.
struct Ruling {
    Verdict verdict = Verdict::AC;  ///< AC, PARTIAL, WA or JE.
    double score = 1;               ///< From 0 to 1.
    std::string message;
    std::optional<NextPass> next_pass;

    static Ruling wrong(std::string message) { return {Verdict::WA, 0, std::move(message)}; }
    static Ruling judge_error(std::string message) { return {Verdict::JE, 0, std::move(message)}; }
};

}  // namespace grader::judge
