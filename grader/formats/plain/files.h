#pragma once

// Finding tests on disk by their names.

#include <string>
#include <vector>

#include "formats/plain/pairing.h"
#include "problem/source.h"

namespace grader::formats::plain {

/// The files beneath a folder, as relative paths, without hidden ones and without following links to folders.
/// Throws InputError when there are more than a problem may have.
std::vector<std::string> files_beneath(const fs::path& folder, int depth = 6);

/// Throws InputError when two pairings of `folder` fit, and their files differ.
void require_one_pairing(const Pairing& pairing, const fs::path& folder, const problem::Origin& origin);

/// The tests that a folder has for a subtask, in the order of their names' bytes. With any NAME.in, these are
/// the inputs, and a missing answer is called NAME.ans.
std::vector<Pair> tests_in(const fs::path& folder, const problem::Origin& origin);

/// The tests whose paths from `root` have these forms, in natural order. Every * stands for one same text
/// without a slash. An answer may be missing, and so may an input without a *.
std::vector<Pair> tests_matching(const fs::path& root, const std::string& input, const std::string& answer);

}  // namespace grader::formats::plain
