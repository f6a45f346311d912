#pragma once

// The words and numbers of a file's name, and what they say about the file.

#include <string>
#include <string_view>
#include <vector>

namespace grader::formats::plain {

/// How surely a word marks an input (above 0) or an answer (below 0).
inline constexpr int sure_role = 2;

/// A run of letters or of digits in a path. A marking word at the start or end of a run is a token by itself.
struct Token {
    std::size_t start = 0;
    std::size_t size = 0;
    std::string text;  ///< In lower case; a number has no leading zeros.
    bool is_number = false;
    int role = 0;
    bool is_glued = false;  ///< It is only a part of a run.
};

std::vector<Token> tokens_of(std::string_view path);

/// That of the surest word, and of the last among equals. A glued word counts only for want of any other.
int role_of(const std::vector<Token>& tokens);

/// False for sources, documents, pictures, archives and the like, by their extension.
bool may_be_test(std::string_view path);

/// Whether it has a word such as "sample" or "dummy".
bool names_sample(std::string_view path);

/// Whether a folder of this name is a part of a problem, such as "subtask2" or "tests", and not a problem.
bool names_part(std::string_view name);

/// Numbers by their value, so that 2 comes before 10.
bool in_natural_order(std::string_view first, std::string_view second);

}  // namespace grader::formats::plain
