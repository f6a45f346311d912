#pragma once

#include <string_view>

namespace grader::judge {

/// Whether it can be part of a name or a number in C++.
bool is_word_part(char character);

/// Of the comment, literal, word, operator or single other byte that a C++ text starts with. A line comment
/// includes its line break.
std::size_t cpp_token_length(std::string_view text);

}  // namespace grader::judge
