#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "problem/submission.h"
#include "problem/verdict.h"

namespace grader::problem {

/// Both ends count.
struct PointRange {
    double least = 0;
    double most = 0;
};

/// A jury's solution and the result that it is meant to get.
struct Solution {
    Source source;           ///< Has a name but no files when the solution is only outputs.
    bool reference = false;  ///< The one that writes the answers.
    std::optional<double> score;
    std::vector<Verdict> verdicts;                       ///< Allowed overall; empty allows any.
    std::map<std::string, std::vector<Verdict>> expect;  ///< Allowed verdicts by subtask name.
    std::optional<PointRange> score_range;               ///< In place of `score`.
    std::map<std::string, PointRange> subtask_points;    ///< By subtask name.
    std::vector<SourceFile> outputs;
    /// Some test must get one of these, though it need not be the first that fails; empty asks for nothing.
    std::vector<Verdict> required;
    std::map<std::string, std::vector<Verdict>> required_in;  ///< The same, by subtask name.
    /// `verdicts` speak of the score tree's own verdict, which may be AC although tests fail.
    bool is_judged_as_a_whole = false;

    [[nodiscard]] Submission submission() const {
        return {source.name, source.files.empty() ? std::nullopt : std::optional(source), outputs};
    }
};

}  // namespace grader::problem
