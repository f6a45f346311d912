#include "judge/toolchain/source_text.h"

#include <algorithm>
#include <cctype>
#include <utility>
#include <vector>

#include "os/text.h"

namespace grader::judge {
namespace {

void skip_past(std::string_view& text, std::size_t from, std::string_view end) {
    const std::size_t found = text.find(end, from);
    text.remove_prefix(found == std::string_view::npos ? text.size() : found + end.size());
}

void skip_blanks_and_comments(std::string_view& text) {
    while (!text.empty()) {
        if (text.starts_with("//")) {
            skip_past(text, 2, "\n");
        } else if (text.starts_with("/*")) {
            skip_past(text, 2, "*/");
        } else if (static_cast<unsigned char>(text.front()) <= ' ') {
            text.remove_prefix(1);
        } else {
            return;
        }
    }
}

void skip_literal(std::string_view& text) {
    const std::string_view quote = text.substr(0, text.starts_with(R"(""")") ? 3 : 1);
    text.remove_prefix(quote.size());
    while (!text.empty() && !text.starts_with(quote)) {
        text.remove_prefix(std::min<std::size_t>(text.front() == '\\' ? 2 : 1, text.size()));
    }
    text.remove_prefix(std::min(quote.size(), text.size()));
}

bool is_name_character(char character) {
    const auto byte = static_cast<unsigned char>(character);
    return std::isalnum(byte) != 0 || byte == '_' || byte == '$' || byte == '.' || byte >= 0x80;
}

/// Dotted names and single punctuation marks, without comments and literals.
std::vector<std::string_view> java_tokens(std::string_view text) {
    std::vector<std::string_view> tokens;
    for (skip_blanks_and_comments(text); !text.empty(); skip_blanks_and_comments(text)) {
        if (text.front() == '"' || text.front() == '\'') {
            skip_literal(text);
            continue;
        }
        const auto length =
            static_cast<std::size_t>(std::ranges::find_if_not(text, is_name_character) - text.begin());
        tokens.push_back(text.substr(0, std::max<std::size_t>(length, 1)));
        text.remove_prefix(tokens.back().size());
    }
    return tokens;
}

bool declares_type(std::string_view token) {
    return token == "class" || token == "interface" || token == "enum" || token == "record";
}

}  // namespace

JavaNames find_java_names(std::string_view source) {
    const std::vector<std::string_view> tokens = java_tokens(source);
    JavaNames names;
    std::string package;
    std::vector<std::string> scopes;  // For each open brace, the type that it belongs to, or nothing.
    std::string pending_type;
    bool is_public = false;
    for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
        const std::string_view token = tokens[at];
        if (token == "{") {
            scopes.push_back(std::exchange(pending_type, ""));
        } else if (token == "}" && !scopes.empty()) {
            scopes.pop_back();
        } else if (token == "package") {
            package = std::string(tokens[at + 1]) + ".";
        } else if (token == "public" && scopes.empty()) {
            is_public = true;
        } else if (declares_type(token) && is_name_character(tokens[at + 1].front())) {
            pending_type = tokens[at + 1];
            if (std::exchange(is_public, false)) names.file_stem = pending_type;
        } else if (token == "void" && tokens[at + 1] == "main" && !scopes.empty() &&
                   std::ranges::count(scopes, "") == 0) {
            // Templates leave a main in helper classes, so the public class's own wins.
            const bool is_preferred =
                scopes.size() == 1 && (scopes[0] == names.file_stem || scopes[0] == "Main");
            if (names.entry.empty() || is_preferred) names.entry = package + os::join(scopes, "$");
        }
    }
    return names;
}

bool starts_by_including(std::string_view source, std::string_view header) {
    std::string_view rest = source;
    skip_blanks_and_comments(rest);
    // A backslash can continue a comment over the line that follows.
    if (source.substr(0, source.size() - rest.size()).find('\\') != std::string_view::npos) return false;
    const std::string line = os::join(os::split(rest.substr(0, rest.find('\n'))), "");
    return line.starts_with("#include<" + std::string(header) + ">");
}

bool asks_for_python2(std::string_view source) {
    const std::string_view line = source.substr(0, source.find('\n'));
    return line.starts_with("#!") &&
           (line.find("python2") != std::string_view::npos || line.find("pypy2") != std::string_view::npos);
}

}  // namespace grader::judge
