#pragma once

#include <optional>
#include <string>

namespace grader::statement {

/// What a typeset statement says beside its author's text. In the order of assets/words.txt.
struct Words {
    std::string time_limit, memory_limit, seconds, mebibytes;
    std::string input, output, interaction, scoring, note, example, examples;
    std::string problem, page, colon;
};

/// For a code such as "hy" or "pt-BR". Nothing when there are none in that language.
std::optional<Words> find_words(const std::string& language);

/// The same, or else the English ones.
Words words_in(const std::string& language);

/// By the language, or else by the text's own letters, since a statement need not name its language.
bool is_right_to_left(const std::string& language, std::string_view text = "");

}  // namespace grader::statement
