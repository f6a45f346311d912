#pragma once

// Which of a contestant's files belong to another one's program.

#include "contest/clues.h"

namespace grader::contest {

struct Helper {
    const Clues* file = nullptr;
    std::string name;          ///< From the main file's folder.
    bool is_included = false;  ///< So it is not compiled by itself.
};

/// Those of `files` that `main` includes or imports, directly or not. With a jury's main, no further source
/// is linked, since it would be the contestant's own stand-in for that.
std::vector<Helper> helpers_of(const Clues& main, const std::vector<const Clues*>& files, bool has_jury_main);

}  // namespace grader::contest
