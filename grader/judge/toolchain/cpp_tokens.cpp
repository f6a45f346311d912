#include "judge/toolchain/cpp_tokens.h"

#include <algorithm>
#include <cctype>
#include <string>

#include "os/text.h"

namespace grader::judge {
namespace {

bool starts_number(std::string_view text) {
    const std::size_t at = text[0] == '.' && text.size() > 1 ? 1 : 0;
    return text[at] >= '0' && text[at] <= '9';
}

/// Up to the first `end` or line break that no backslash escapes.
std::size_t escaped_length(std::string_view text, char end) {
    std::size_t length = 1;
    while (length < text.size() && text[length] != end && text[length] != '\n')
        length += text[length] == '\\' ? 2U : 1U;
    return std::min(length + 1, text.size());
}

/// A raw string is one word with its prefix.
std::size_t word_length(std::string_view text) {
    const bool is_number = starts_number(text);
    std::size_t at = 1;
    for (; at < text.size(); ++at) {
        const bool is_sign =
            (text[at] == '+' || text[at] == '-') && (text[at - 1] == 'e' || text[at - 1] == 'E');
        if (!is_word_part(text[at]) && !(is_number && (is_sign || text[at] == '.' || text[at] == '\'')))
            break;
    }
    if (is_number || !text.substr(at - 1).starts_with("R\"")) return at;
    const std::size_t open = std::min(text.find('(', at), text.size());
    return os::length_through(text, open, ")" + std::string(text.substr(at + 1, open - at - 1)) + "\"");
}

}  // namespace

bool is_word_part(char character) {
    const auto byte = static_cast<unsigned char>(character);
    return std::isalnum(byte) != 0 || byte == '_' || byte >= 0x80;
}

std::size_t cpp_token_length(std::string_view text) {
    if (text.starts_with("/*")) return os::length_through(text, 2, "*/");
    if (text.starts_with("//")) return escaped_length(text, '\n');
    if (text[0] == '"' || text[0] == '\'') return escaped_length(text, text[0]);
    if (is_word_part(text[0]) || starts_number(text)) return word_length(text);
    for (const std::string_view symbol :
         {"<=>", "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "++",
          "--",  "+=",  "-=",  "*=", "/=", "%=", "&=", "|=", "^=", "->", "::"}) {
        if (text.starts_with(symbol)) return symbol.size();
    }
    return 1;
}

}  // namespace grader::judge
