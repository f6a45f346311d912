#pragma once

#include <string>
#include <vector>

#include "cli/console.h"
#include "judge/toolchain/language.h"

namespace grader::cli {

/// The submissions that files and folders on the command line stand for, in order. In a folder, files of no
/// known language are passed over with a note. Throws InputError.
std::vector<problem::Source> find_submissions(const std::vector<std::string>& paths,
                                              const std::string& language, const judge::Languages& languages,
                                              Console& console);

}  // namespace grader::cli
