#include "statement/words.h"

#include <algorithm>
#include <set>

#include "os/text.h"

namespace grader::embedded {
std::string_view statement_words();
}

namespace grader::statement {
namespace {

std::string without_region(const std::string& language) {
    const std::string code = os::lower_case(language.substr(0, language.find_first_of("-_")));
    return code == "nb" || code == "nn" ? "no" : code;
}

}  // namespace

std::optional<Words> find_words(const std::string& language) {
    for (const std::string& line : os::lines_of(embedded::statement_words())) {
        if (!line.starts_with(without_region(language) + "|")) continue;
        const std::vector<std::string> fields = os::split(line, "|");
        std::size_t column = 0;
        const auto next = [&] { return fields.at(++column); };
        return Words{next(), next(), next(), next(), next(), next(), next(),
                     next(), next(), next(), next(), next(), next(), next()};
    }
    return std::nullopt;
}

Words words_in(const std::string& language) {
    return find_words(language).value_or(*find_words("en"));
}

bool is_right_to_left(const std::string& language, std::string_view text) {
    static const std::set<std::string> languages{"ar", "ckb", "dv", "fa", "he", "ps", "sd", "ug", "ur", "yi"};
    // In UTF-8, the letters of Hebrew and Arabic start with these bytes.
    const auto leftward =
        std::ranges::count_if(text, [](unsigned char byte) { return byte >= 0xD7 && byte <= 0xDB; });
    const auto latin =
        std::ranges::count_if(text, [](unsigned char byte) { return std::isalpha(byte) != 0; });
    return languages.contains(without_region(language)) || leftward > latin;
}

}  // namespace grader::statement
