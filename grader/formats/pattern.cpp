#include "formats/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "os/text.h"

namespace grader::formats {
namespace {

PCRE2_SPTR units(const std::string& text) {
    return reinterpret_cast<PCRE2_SPTR>(text.c_str());
}

}  // namespace

Pattern::Pattern(const std::string& text, const problem::Yaml& place, bool ignores_case) : place_(place) {
    const std::string bounded = "(*LIMIT_MATCH=100000)" + text;
    int error = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code* code =
        pcre2_compile(units(bounded), bounded.size(), PCRE2_ANCHORED | (ignores_case ? PCRE2_CASELESS : 0U),
                      &error, &offset, nullptr);
    if (code == nullptr || text.starts_with("(*")) {
        pcre2_code_free(code);
        place.fail("'" + os::excerpt(text) + "' is not a regular expression", "correct it");
    }
    code_ = std::shared_ptr<pcre2_code>(code, pcre2_code_free);
}

std::optional<std::map<std::string, std::string>> Pattern::match(
    const std::string& name, const std::vector<std::string>& groups) const {
    const auto* code = static_cast<const pcre2_code*>(code_.get());
    const std::unique_ptr<pcre2_match_data, void (*)(pcre2_match_data*)> data(
        pcre2_match_data_create_from_pattern(code, nullptr), pcre2_match_data_free);
    const int count = pcre2_match(code, units(name), name.size(), 0, 0, data.get(), nullptr);
    if (count == PCRE2_ERROR_NOMATCH) return std::nullopt;
    if (count < 0) place_.fail("the regular expression takes too long on '" + name + "'", "simplify it");
    std::map<std::string, std::string> found;
    const PCRE2_SIZE* bounds = pcre2_get_ovector_pointer(data.get());
    for (const std::string& group : groups) {
        const std::ptrdiff_t number = pcre2_substring_number_from_name(code, units(group));
        if (number < 0 || number >= count || bounds[2 * number] == PCRE2_UNSET) continue;
        found[group] = name.substr(bounds[2 * number], bounds[(2 * number) + 1] - bounds[2 * number]);
    }
    return found;
}

}  // namespace grader::formats
