#include "formats/writing/implied_return.h"

#include <string_view>

#include "judge/toolchain/cpp_tokens.h"

namespace grader::formats {

std::optional<std::string> with_return_from_main(std::string source) {
    int depth = 0;
    bool is_in_main = false;
    bool is_in_directive = false;
    std::optional<std::size_t> end;
    std::string_view token;
    for (std::size_t place = 0; place < source.size(); place += token.size()) {
        const std::string_view rest = std::string_view(source).substr(place);
        token = rest.substr(0, rest.starts_with("\\\n") ? 2 : judge::cpp_token_length(rest));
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
