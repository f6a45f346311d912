#pragma once

#include "judge/result.h"
#include "report/terminal.h"

namespace grader::report {

/// A table of the subtasks, and the first failure explained. With `every_test`, also a line for each test.
std::string result_text(const judge::SubmissionResult& result, const Style& style, bool every_test = false);

/// Such as "wrong answer".
std::string in_words(Verdict verdict);

/// What follows the name of a test that was repeated alone, with all its times.
std::string repeats_text(const judge::TestResult& test);

/// "60/100", or "?/100" after a judge error.
std::string points_text(Verdict verdict, double score, double max_score);

}  // namespace grader::report
