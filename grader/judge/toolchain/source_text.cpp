#include "judge/toolchain/source_text.h"

#include <algorithm>
#include <set>
#include <tuple>
#include <utility>

#include "judge/toolchain/cpp_tokens.h"
#include "os/text.h"

namespace grader::judge {
namespace {

using os::length_through;

constexpr std::size_t nowhere = std::string_view::npos;

/// Of the comment that starts here; 0 when none does.
std::size_t slash_comment_length(std::string_view text) {
    if (text.starts_with("//")) return length_through(text, 2, "\n");
    return text.starts_with("/*") ? length_through(text, 2, "*/") : 0;
}

std::size_t quoted_length(std::string_view text) {
    const std::string_view quote = text.substr(0, text.starts_with(std::string(3, text.front())) ? 3 : 1);
    std::size_t length = quote.size();
    while (length < text.size() && !text.substr(length).starts_with(quote))
        length += text[length] == '\\' ? 2U : 1U;
    return std::min(length + quote.size(), text.size());
}

/// Of the string or character that starts here in Java, Go or Rust; 0 when none does.
std::size_t literal_length(std::string_view text) {
    if (text.front() == '`') return length_through(text, 1, "`");
    if (text.starts_with("r#\"")) return length_through(text, 3, "\"#");
    if (text.front() == '"') return quoted_length(text);
    // Not one of Rust's lifetimes, which have no closing quote.
    const bool is_character =
        text.size() > 2 && text[0] == '\'' &&
        (text[1] == '\\' || text[2] == '\'' || static_cast<unsigned char>(text[1]) >= 0x80);
    return is_character ? quoted_length(text) : 0;
}

bool is_name_character(char character) {
    return is_word_part(character) || character == '$' || character == '.';
}

/// Dotted names and single punctuation marks, without comments and literals.
std::vector<std::string_view> java_tokens(std::string_view text) {
    std::vector<std::string_view> tokens;
    while (!text.empty()) {
        std::size_t length = static_cast<unsigned char>(text.front()) <= ' '
                                 ? 1
                                 : std::max(slash_comment_length(text), literal_length(text));
        if (length == 0) {
            const auto name = std::ranges::find_if_not(text, is_name_character) - text.begin();
            length = std::max<std::size_t>(static_cast<std::size_t>(name), 1);
            tokens.push_back(text.substr(0, length));
        }
        text.remove_prefix(length);
    }
    return tokens;
}

bool declares_type(std::string_view token) {
    return token == "class" || token == "interface" || token == "enum" || token == "record";
}

/// How much the `void main` at this token looks like what the java command starts, from 0 to 3.
int launchability(const std::vector<std::string_view>& tokens, std::size_t at) {
    // Bounded, since the source may be made of nothing but such tokens.
    constexpr std::size_t reach = 16;
    std::string modifiers;
    for (std::size_t back = 1;
         back <= std::min(at, reach) && tokens[at - back].find_first_of("{};") == nowhere; ++back)
        modifiers.append(" ").append(tokens[at - back]).append(" ");
    std::string parameters;
    for (std::size_t next = at + 3; next < std::min(tokens.size(), at + reach) && tokens[next] != ")"; ++next)
        parameters += tokens[next];
    const bool takes_arguments = parameters.find("String") != nowhere && parameters.find(',') == nowhere &&
                                 (parameters.find('[') != nowhere || parameters.find("...") != nowhere);
    if (!takes_arguments) return parameters.empty() ? 1 : 0;
    if (modifiers.find(" static ") == nowhere) return 1;
    return modifiers.find(" public ") != nowhere ? 3 : 2;
}

/// As PEP 263 has it. Editors write "utf-8" there whatever they save.
bool declares_other_encoding(std::string_view source) {
    const std::string_view start =
        source.substr(0, length_through(source, length_through(source, 0, "\n"), "\n"));
    return std::ranges::any_of(os::lines_of(os::lower_case(start)), [](const std::string& line) {
        return os::trim(line).starts_with('#') && line.find("utf") == nowhere &&
               (line.find("coding:") != nowhere || line.find("coding=") != nowhere);
    });
}

/// A comment, a literal, or one other byte.
struct Piece {
    std::size_t length = 1;
    bool is_comment = false;
};

Piece slashes_piece(std::string_view text) {
    if (const std::size_t length = slash_comment_length(text)) return {length, true};
    return {std::max<std::size_t>(literal_length(text), 1)};
}

class PythonScanner {
public:
    Piece next(std::string_view text) {
        const char first = text.front();
        if (first == '#') return {std::min(text.find('\n'), text.size()), true};
        if (first == ' ' || first == '\t') return {};
        const bool starts_statement = std::exchange(at_statement_, first == '\n' && depth_ <= 0);
        if (first == '(' || first == '[' || first == '{') ++depth_;
        if (first == ')' || first == ']' || first == '}') --depth_;
        if (text.starts_with("\\\n")) return {2};
        if (first != '"' && first != '\'') return {};
        // A string that is a statement of its own serves as a comment.
        const std::size_t length = quoted_length(text);
        const std::size_t after = text.find_first_not_of(" \t", length);
        return {length, starts_statement && (after == nowhere || text[after] == '\n' || text[after] == '#')};
    }

private:
    long depth_ = 0;
    bool at_statement_ = true;
};

/// The words and signs of each statement. A string is one quote, and comments are gone.
std::vector<std::vector<std::string_view>> python_statements(std::string_view source) {
    std::vector<std::vector<std::string_view>> statements(1);
    PythonScanner scanner;
    for (std::size_t length = 0; !source.empty(); source.remove_prefix(length)) {
        const Piece piece = scanner.next(source);
        const auto word =
            static_cast<std::size_t>(std::ranges::find_if_not(source, is_name_character) - source.begin());
        length = std::max(piece.length, word);
        if (source[0] == '\n' || source[0] == ';' || source[0] == ':') {
            statements.emplace_back();
        } else if (!piece.is_comment && static_cast<unsigned char>(source[0]) > ' ' && source[0] != '\\') {
            statements.back().push_back(source.substr(0, std::max<std::size_t>(word, 1)));
        }
    }
    return statements;
}

bool is_print_statement(const std::vector<std::string_view>& words) {
    if (words.size() < 2 || words[0] != "print") return false;
    if (!is_name_character(words[1][0])) return words[1].find_first_of("\"'>[-") == 0;
    // The function may be an operand.
    return words[1][0] != '.' && std::ranges::count(os::split("if else for in is or and as"), words[1]) == 0;
}

}  // namespace

JavaNames find_java_names(std::string_view source, std::string_view saved_as) {
    const std::vector<std::string_view> tokens = java_tokens(source);
    JavaNames names;
    std::string package;
    std::vector<std::string> scopes;  // For each open brace, the type that it belongs to, or nothing.
    std::string pending_type;
    bool is_public = false;
    std::tuple<int, bool, bool, bool, bool> best_rank;
    constexpr std::size_t deepest_main = 16;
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
                   scopes.size() <= deepest_main && std::ranges::count(scopes, "") == 0) {
            // Templates leave a main in helper classes, and solvers have methods of that name.
            const std::string& type = scopes.back();
            const std::tuple rank(launchability(tokens, at), type == names.file_stem, type == saved_as,
                                  type == "Main", scopes.size() == 1);
            if (rank <= best_rank) continue;
            best_rank = rank;
            names.entry = package + os::join(scopes, "$");
        }
    }
    return names;
}

bool asks_for_python2(std::string_view source) {
    const std::string_view line = source.substr(0, source.find('\n'));
    return line.starts_with("#!") && (line.find("python2") != nowhere || line.find("pypy2") != nowhere);
}

bool is_python2(std::string_view source) {
    if (asks_for_python2(source)) return true;
    const std::string_view first_line = source.substr(0, source.find('\n'));
    if (first_line.starts_with("#!") && first_line.find('3') != nowhere) return false;
    std::set<std::string_view> lacking;
    std::set<std::string_view> defined;
    bool serves_both = false;
    for (const std::vector<std::string_view>& words : python_statements(source)) {
        if (is_print_statement(words)) return true;
        for (std::size_t at = 0; at < words.size(); ++at) {
            serves_both =
                serves_both || words[at] == "NameError" || words[at].find("version_info") != nowhere;
            if (words[at] != "raw_input" && words[at] != "xrange") continue;
            const bool defines =
                words[0] == "def" || words[0] == "from" || (at == 0 && words.size() > 1 && words[1] == "=");
            (defines ? defined : lacking).insert(words[at]);
        }
    }
    return !serves_both && !std::ranges::includes(defined, lacking);
}

std::optional<std::size_t> mend_comments(std::string& source, Language::Comments comments) {
    const bool is_python = comments == Language::Comments::hash;
    if (comments == Language::Comments::any_bytes || os::is_utf8(source) ||
        (is_python && declares_other_encoding(source))) {
        return std::nullopt;
    }
    PythonScanner python;
    for (std::size_t at = 0; at < source.size();) {
        const std::string_view rest = std::string_view(source).substr(at);
        const Piece piece = is_python ? python.next(rest) : slashes_piece(rest);
        for (const std::size_t end = at + piece.length; piece.is_comment && at < end; ++at) {
            if (static_cast<unsigned char>(source[at]) >= 0x80) source[at] = '?';
        }
        if (!piece.is_comment) at += piece.length;
    }
    for (std::size_t at = 0, end = 0; at < source.size(); at = end + 1) {
        end = at;
        while (end < source.size() && static_cast<unsigned char>(source[end]) >= 0x80) ++end;
        if (!os::is_utf8(std::string_view(source).substr(at, end - at))) return at;
    }
    return std::nullopt;
}

}  // namespace grader::judge
