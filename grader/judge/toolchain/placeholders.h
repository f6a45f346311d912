#pragma once

#include <map>
#include <string>
#include <vector>

namespace grader::judge {

/// What each {name} in a language's commands stands for.
using Placeholders = std::map<std::string, std::vector<std::string>, std::less<>>;

/// A word that is one placeholder becomes all its values; inside a word it becomes the first. Values are
/// never expanded again, and braces that name nothing stay as they are.
std::vector<std::string> expand(const std::vector<std::string>& words, const Placeholders& placeholders);

}  // namespace grader::judge
