#pragma once

#include <string>

#include "problem/verdict.h"

namespace grader::judge {

/// What a checker, comparer or interactor makes of an output.
struct Ruling {
    Verdict verdict = Verdict::AC;  ///< AC, PARTIAL, WA or JE.
    double score = 1;               ///< From 0 to 1.
    std::string message;

    static Ruling wrong(std::string message) { return {Verdict::WA, 0, std::move(message)}; }
    static Ruling judge_error(std::string message) { return {Verdict::JE, 0, std::move(message)}; }
};

}  // namespace grader::judge
