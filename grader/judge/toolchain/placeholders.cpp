#include "judge/toolchain/placeholders.h"

namespace grader::judge {
namespace {

std::string expand_inside(std::string_view word, const Placeholders& placeholders) {
    std::string result;
    while (!word.empty()) {
        const std::size_t close = word.front() == '{' ? word.find('}') : std::string_view::npos;
        const auto found = close == std::string_view::npos ? placeholders.end()
                                                           : placeholders.find(word.substr(1, close - 1));
        if (found == placeholders.end()) {
            result += word.front();
            word.remove_prefix(1);
        } else {
            if (!found->second.empty()) result += found->second.front();
            word.remove_prefix(close + 1);
        }
    }
    return result;
}

}  // namespace

std::vector<std::string> expand(const std::vector<std::string>& words, const Placeholders& placeholders) {
    std::vector<std::string> result;
    for (const std::string_view word : words) {
        const bool is_braced = word.starts_with('{') && word.ends_with('}');
        const auto whole =
            is_braced ? placeholders.find(word.substr(1, word.size() - 2)) : placeholders.end();
        if (whole == placeholders.end()) {
            result.push_back(expand_inside(word, placeholders));
        } else {
            result.insert(result.end(), whole->second.begin(), whole->second.end());
        }
    }
    return result;
}

}  // namespace grader::judge
