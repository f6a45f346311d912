#include "statement/respelling.h"

#include <algorithm>

#include "os/text.h"
#include "statement/source.h"

namespace grader::statement {
namespace {

/// Where a line has single dollars that are neither escaped nor in code.
std::vector<std::size_t> dollars_in(const std::string& line) {
    std::vector<std::size_t> places;
    bool is_code = false;
    for (std::size_t at = 0; at < line.size(); ++at) {
        if (line[at] == '`' && line[at + 1] != '`') is_code = !is_code;
        if (is_code) continue;
        if (line[at] == '\\' || line.compare(at, 2, "$$") == 0) {
            ++at;
        } else if (line[at] == '$') {
            places.push_back(at);
        }
    }
    return places;
}

/// It has signs of TeX, or else letters but no word.
bool looks_like_formula(std::string_view text) {
    if (text.find_first_of("\\^_") != std::string_view::npos) return true;
    std::size_t run = 0;
    std::size_t longest = 0;
    for (const char letter : text) {
        const auto byte = static_cast<unsigned char>(letter);
        run = std::isalpha(byte) != 0 || byte >= 0x80 ? run + 1 : 0;
        longest = std::max(longest, run);
    }
    return longest == 1;
}

std::string tightened(std::string line) {
    const std::vector<std::size_t> dollars = dollars_in(line);
    if (dollars.size() % 2 != 0) return line;
    for (std::size_t count = dollars.size(); count > 0; count -= 2) {
        const std::size_t start = dollars[count - 2] + 1;
        const std::string inside = line.substr(start, dollars[count - 1] - start);
        // A final backslash makes a command of the space after it.
        if (looks_like_formula(inside) && !os::trim(inside).ends_with('\\'))
            line.replace(start, inside.size(), os::trim(inside));
    }
    return line;
}

}  // namespace

std::string with_plain_verbatim(std::string text) {
    constexpr std::string_view start = "\\verb@";
    for (std::size_t at = text.find(start); at != std::string::npos; at = text.find(start, at + 1)) {
        const std::size_t end = text.find_first_of("@\n", at + start.size());
        if (end != std::string::npos && text[end] == '@') text[at + start.size() - 1] = text[end] = '\x01';
    }
    return text;
}

std::string with_typewriter_formulas(std::string text) {
    for (const std::string_view command : {"\\texttt", "\\t"}) {
        for (std::size_t at = find_command(text, command); at != std::string::npos;
             at = find_command(text, command, at + 2)) {
            std::size_t end = at + command.size();
            const std::vector<std::string> arguments = latex_arguments(text, end, 1);
            if (!arguments.empty() && os::replace_all(arguments[0], "\\$", "").find('$') != std::string::npos)
                text.replace(at, command.size(), "\\textcolor{typewriter}");
        }
    }
    return text;
}

std::string with_tight_formulas(const std::string& text) {
    std::string result;
    bool is_fenced = false;
    for (const std::string& line : os::lines_of(text)) {
        if (os::trim(line).starts_with("```") || os::trim(line).starts_with("~~~")) is_fenced = !is_fenced;
        const bool is_indented = line.starts_with("    ") || line.starts_with('\t');
        const bool may_be_code = is_fenced || (is_indented && line.find('\\') == std::string::npos);
        result += (may_be_code ? line : tightened(line)) + "\n";
    }
    return result;
}

}  // namespace grader::statement
