#include "formats/writing/implied_return.h"

#include <algorithm>
#include <cctype>
#include <string_view>

namespace grader::formats {
namespace {

bool is_word_letter(char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

std::size_t length_through(std::string_view text, std::string_view end, std::size_t from) {
    const std::size_t found = text.find(end, from);
    return found == std::string_view::npos ? text.size() : found + end.size();
}

/// Up to the first `end` or line break that no backslash escapes.
std::size_t escaped_length(std::string_view text, char end) {
    std::size_t length = 1;
    while (length < text.size() && text[length] != end && text[length] != '\n')
        length += text[length] == '\\' ? 2 : 1;
    return std::min(length + 1, text.size());
}

/// Of the comment, literal, word or single sign that the text starts with.
std::size_t cpp_token_length(std::string_view text) {
    if (text.starts_with("/*")) return length_through(text, "*/", 2);
    if (text.starts_with("//")) return escaped_length(text, '\n');
    if (text[0] == '"' || text[0] == '\'') return escaped_length(text, text[0]);
    const bool is_number = std::isdigit(static_cast<unsigned char>(text[0])) != 0;
    std::size_t length = 0;
    while (length < text.size() && (is_word_letter(text[length]) || (is_number && text[length] == '\'')))
        ++length;
    if (length == 0) return 1;
    if (!text.substr(length - 1).starts_with("R\"")) return length;
    const std::size_t start = length_through(text, "(", length);
    return length_through(text, ")" + std::string(text.substr(length + 1, start - length - 2)) + "\"", start);
}

}  // namespace

std::optional<std::string> with_return_from_main(std::string source) {
    int depth = 0;
    bool is_in_main = false;
    bool is_in_directive = false;
    std::optional<std::size_t> end;
    std::string_view token;
    for (std::size_t place = 0; place < source.size(); place += token.size()) {
        const std::string_view rest = std::string_view(source).substr(place);
        token = rest.substr(0, rest.starts_with("\\\n") ? 2 : cpp_token_length(rest));
        is_in_directive = token == "#" || (is_in_directive && (token == "\\\n" || !token.ends_with('\n')));
        if (is_in_directive) continue;
        if (depth == 0 && (token == "main" || token == ";")) is_in_main = token == "main";
        if (token == "{") ++depth;
        if (token != "}" || --depth > 0 || !is_in_main) continue;
        if (end) return std::nullopt;
        end = place;
        is_in_main = false;
    }
    // The branches of an #if may each open a brace, or each have a main.
    if (!end || depth != 0) return std::nullopt;
    return source.insert(*end, "return 0; ");
}

}  // namespace grader::formats
