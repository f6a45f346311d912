#include "contest/name_pattern.h"

#include <algorithm>
#include <array>

#include "os/text.h"

namespace grader::contest {
namespace {

const problem::Yaml& nowhere() {
    static const problem::Yaml place;
    return place;
}

}  // namespace

NamePattern::NamePattern(const std::string& expression)
    : pattern_("(?s:" + expression + ")\\z", nowhere(), true) {
    for (std::size_t at = 0; (at = expression.find("(?<", at)) != std::string::npos;) {
        at += 3;
        if (expression[at] != '!') groups_.push_back(expression.substr(at, expression.find('>', at) - at));
    }
}

NamePattern NamePattern::from_layout(const std::string& layout) {
    using Piece = std::pair<std::string_view, std::string_view>;
    constexpr std::array pieces{Piece{"{contestant}", "(?<contestant>[^/]+)"},
                                Piece{"{problem}", "(?<problem>[^/]+?)"}, Piece{"**/", "(?:.*/)?"},
                                Piece{"**", ".*"}, Piece{"*", "[^/]*"}};
    std::string expression;
    for (std::string_view rest = layout; !rest.empty();) {
        const auto* piece =
            std::ranges::find_if(pieces, [&](const Piece& one) { return rest.starts_with(one.first); });
        const bool is_field = rest.starts_with('{');
        if (is_field && (piece == pieces.end() || expression.find(piece->second) != std::string::npos)) {
            throw InputError("", 0,
                             "--layout has an unknown or repeated field at '" + os::excerpt(rest) + "'",
                             "use {contestant} and {problem} once each, and * for anything else");
        }
        if (piece != pieces.end()) {
            expression += piece->second;
        } else {
            if (std::string_view("\\^$.|?+()[]}").find(rest.front()) != std::string_view::npos)
                expression += '\\';
            expression += rest.front();
        }
        rest.remove_prefix(piece != pieces.end() ? piece->first.size() : 1);
    }
    if (layout.find("{contestant}") == std::string::npos) {
        throw InputError("", 0, "--layout does not say where the contestant's name is",
                         "write it like '*/{contestant}/{problem}.*'");
    }
    return NamePattern(expression + "(?:/.*)?");
}

std::optional<NamePattern::Fields> NamePattern::match(const std::string& name) const {
    try {
        return pattern_.match(name, groups_);
    } catch (const InputError&) {
        // One contestant's absurd name must not stop the contest.
        return std::nullopt;
    }
}

}  // namespace grader::contest
