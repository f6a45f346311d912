#pragma once

#include <map>
#include <string>
#include <vector>

#include "problem/problem.h"

namespace grader::judge {

struct MatchedOutputs {
    /// By test. Several are files that differ and fit it equally well.
    std::map<problem::TestIndex, std::vector<problem::SourceFile>> files;
    std::vector<std::string> notes;  ///< They name each file that is not used.
};

/// Tells from their names which tests the files are for. A name fits a test when it is the test's own for its
/// output; or else has the same words and numbers, leaving aside such as "output" and "txt"; or else the same
/// numbers. A file that fits several tests equally well is for none.
MatchedOutputs match_outputs(const problem::Problem& problem,
                             const std::vector<problem::SourceFile>& outputs);

}  // namespace grader::judge
