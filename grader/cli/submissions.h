#pragma once

#include <string>
#include <vector>

#include "cli/console.h"
#include "judge/toolchain/language.h"
#include "problem/problem.h"
#include "problem/submission.h"

namespace grader::cli {

/// The submissions that files and folders on the command line stand for, in order. In a folder, files of no
/// known language are passed over with a note. Throws InputError.
std::vector<problem::Source> find_submissions(const std::vector<std::string>& paths,
                                              const std::string& language, const judge::Languages& languages,
                                              Console& console);

struct Submissions {
    std::vector<problem::Submission> all;
    std::vector<std::shared_ptr<const void>> storage;  ///< Keeps unpacked archives in place.
};

/// The same for one problem. Where that takes outputs, a folder or zip of them is one submission, with the
/// program beside them if it takes that too; and so are all the output files that are named one by one.
Submissions find_submissions(const std::vector<std::string>& paths, const std::string& language,
                             const problem::Problem& problem, const judge::Languages& languages,
                             Console& console);

}  // namespace grader::cli
