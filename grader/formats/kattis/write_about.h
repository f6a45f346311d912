// What a Kattis or DOMjudge export says of itself.
#pragma once

#include "formats/writing/draft.h"

namespace grader::formats::kattis {

/// The keys of problem.yaml for the id, the authors, the source, the licence and the keywords.
std::string about_keys(Draft& draft);

/// The name of the output folder or zip, which is the format's short name.
std::string package_name(const Draft& draft);
void note_package_name(Draft& draft);

}  // namespace grader::formats::kattis
