#pragma once

#include <map>

#include "contest/clues.h"

namespace grader::contest {

/// By a contestant's name, what was assumed about it.
using NameNotes = std::map<std::string, std::vector<std::string>>;

/// Gives each person one name, and namesakes different ones. A file whose name is all that suggests another
/// person, such as a teacher's "marks.xlsx", loses its author.
NameNotes settle_identities(std::vector<Clues>& files, const std::vector<std::string>& roster);

}  // namespace grader::contest
