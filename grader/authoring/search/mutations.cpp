#include "authoring/search/mutations.h"

#include <algorithm>
#include <map>
#include <set>

#include "judge/toolchain/cpp_tokens.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

using judge::is_word_part;

bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

bool is_among(std::string_view text, std::initializer_list<std::string_view> choices) {
    return std::ranges::find(choices, text) != choices.end();
}

/// Of white space, a comment, or a directive other than #define.
std::size_t ignored_length(std::string_view text) {
    if (text.starts_with("/*") || text.starts_with("//")) return judge::cpp_token_length(text);
    if (text[0] == '#' && !os::trim(text.substr(1, 20)).starts_with("define"))
        return os::length_through(text, 0, "\n");
    return static_cast<unsigned char>(text[0]) <= ' ' ? 1 : 0;
}

class Finder {
public:
    explicit Finder(std::string_view source) : source_(source) {
        while (!source.empty()) {
            const std::size_t ignored = ignored_length(source);
            if (ignored == 0) tokens_.push_back(source.substr(0, judge::cpp_token_length(source)));
            source.remove_prefix(ignored == 0 ? tokens_.back().size() : ignored);
        }
    }

    std::vector<Mutation> run() {
        for (std::size_t at = 0; at < tokens_.size(); ++at) mark_template(at);
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            if (brackets_.contains(at) || token(at - 1) == "operator") continue;
            swap_word(at);
            if (is_digit(tokens_[at][0])) change_number(at);
            if (token(at) == "long") narrow_long(at);
            if (token(at) == "if" && token(at + 1) == "(") drop_if(at + 1);
            if (is_among(token(at), {"&&", "||"}) && ends_value(at - 1)) drop_operands(at);
        }
        std::ranges::stable_sort(found_, {}, &Mutation::offset);
        return found_;
    }

private:
    /// Empty before the first and after the last.
    [[nodiscard]] std::string_view token(std::size_t at) const {
        return at < tokens_.size() ? tokens_[at] : "";
    }

    [[nodiscard]] bool ends_value(std::size_t at) const {
        const std::string_view text = token(at);
        if (text.empty() || is_among(text, {"return", "case", "auto", "else"})) return false;
        return is_word_part(text.back()) || is_among(text, {")", "]", "++", "--"}) || text.back() == '\'' ||
               text.back() == '"';
    }

    void add(const char* kind, std::size_t first, std::size_t last, std::string replacement) {
        const auto offset = static_cast<std::size_t>(tokens_[first].data() - source_.data());
        const auto length =
            static_cast<std::size_t>(tokens_[last].data() - tokens_[first].data()) + tokens_[last].size();
        if (source_.substr(offset, length) == replacement ||
            !seen_.emplace(offset, length, replacement).second)
            return;
        found_.push_back({kind, offset, length, std::move(replacement)});
    }

    /// A '<' opens a template's arguments if its '>' comes before anything that only an expression has.
    void mark_template(std::size_t open) {
        if (token(open) != "<" || open == 0 || !is_word_part(token(open - 1)[0])) return;
        int angles = 0;
        int parentheses = 0;
        for (std::size_t at = open; at < std::min(tokens_.size(), open + 100); ++at) {
            const std::string_view text = token(at);
            parentheses +=
                static_cast<int>(is_among(text, {"(", "["})) - static_cast<int>(is_among(text, {")", "]"}));
            if (parentheses < 0 || is_among(text, {";", "{", "}", "&&", "||", "?", "==", "!="})) return;
            if (parentheses > 0) continue;
            if (text == "<") ++angles;
            if (is_among(text, {">", ">>"})) angles -= static_cast<int>(text.size());
            if (angles <= 0) return brackets_.insert({open, at});
        }
    }

    void swap_word(std::size_t at) {
        struct Swap {
            const char* kind;
            const char* replacement;
        };
        static const std::map<std::string_view, Swap> swaps{
            {"<", {"comparison", "<="}},
            {"<=", {"comparison", "<"}},
            {">", {"comparison", ">="}},
            {">=", {"comparison", ">"}},
            {"==", {"comparison", "!="}},
            {"!=", {"comparison", "=="}},
            {"+", {"arithmetic", "-"}},
            {"-", {"arithmetic", "+"}},
            {"+=", {"arithmetic", "="}},
            {"-=", {"arithmetic", "+="}},
            {"min", {"min-max", "max"}},
            {"max", {"min-max", "min"}},
            {"fmin", {"min-max", "fmax"}},
            {"fmax", {"min-max", "fmin"}},
            {"min_element", {"min-max", "max_element"}},
            {"max_element", {"min-max", "min_element"}},
            {"lower_bound", {"comparison", "upper_bound"}},
            {"upper_bound", {"comparison", "lower_bound"}},
            {"true", {"constant", "false"}},
            {"false", {"constant", "true"}},
            {"double", {"type", "float"}},
            {"__int128", {"type", "long long"}},
            {"int64_t", {"type", "int32_t"}},
            {"uint64_t", {"type", "uint32_t"}},
            {"int32_t", {"type", "int16_t"}},
            {"uint32_t", {"type", "uint16_t"}},
        };
        const auto swap = swaps.find(token(at));
        if (swap == swaps.end() || token(at - 1) == "long") return;
        if (is_among(token(at), {"+", "-"}) && !ends_value(at - 1)) return;
        if (is_among(token(at), {"min", "max"}) && !is_among(token(at + 1), {"(", "<"})) return;
        add(swap->second.kind, at, at, swap->second.replacement);
    }

    void narrow_long(std::size_t at) {
        if (token(at - 1) == "long") return;
        if (token(at + 1) == "double") return add("type", at, at + 1, "double");
        std::size_t last = at;
        while (is_among(token(last + 1), {"long", "int"})) ++last;
        add("type", at, last, "int");
    }

    void change_number(std::size_t at) {
        const std::string text(token(at));
        const std::size_t end = text.find_last_not_of("uUlL") + 1;
        const std::string suffix = text.substr(end);
        const auto value = os::parse_integer(os::replace_all(text.substr(0, end), "'", ""));
        if (os::lower_case(suffix).ends_with("ll") && value && *value <= 1)
            add("type", at, at, text.substr(0, end));
        if (value && *value < 1000) {
            add("constant", at, at, std::to_string(*value + 1) + suffix);
            if (*value > 0) add("constant", at, at, std::to_string(*value - 1) + suffix);
            return;
        }
        // A large number is a capacity or an infinity, and a fraction a tolerance: being off by one is
        // harmless.
        const auto real =
            value ? static_cast<double>(*value) : os::parse_real(text.substr(0, end)).value_or(1e9);
        if (real < 1) return add("constant", at, at, "(" + text + " * 1000)");
        add("constant", at, at, "(" + text + " / 2)");
        if (real >= 1e6) add("constant", at, at, "(" + text + " / 4)");
        if (real >= 1e12) add("constant", at, at, "1000000000");
    }

    /// The last token in a direction, +1 or -1, that comes before one of `stops` or the enclosing bracket.
    [[nodiscard]] std::size_t reach(std::size_t from, int direction,
                                    std::initializer_list<std::string_view> stops) const {
        int depth = 0;
        for (std::size_t at = from;; at += static_cast<std::size_t>(direction)) {
            const std::string_view next = token(at + static_cast<std::size_t>(direction));
            depth += direction * (static_cast<int>(is_among(next, {"(", "[", "{"})) -
                                  static_cast<int>(is_among(next, {")", "]", "}"})));
            if (next.empty() || depth < 0 || (depth == 0 && is_among(next, stops))) return at;
        }
    }

    void drop_if(std::size_t open) {
        const std::size_t last = reach(open, 1, {";"});
        if (last == open || token(last + 1) != ")") return;
        add("condition", open + 1, last, "0");
    }

    void drop_operands(std::size_t at) {
        const char* neutral = token(at) == "&&" ? "1" : "0";
        for (const int direction : {-1, 1}) {
            const std::size_t end =
                reach(at, direction, {"||", token(at), ";", ",", "?", ":", "=", "+=", "|=", "&=", "return"});
            if (end != at)
                add("condition", direction < 0 ? end : at + 1, direction < 0 ? at - 1 : end, neutral);
        }
    }

    std::string_view source_;
    std::vector<std::string_view> tokens_;
    std::set<std::size_t> brackets_;
    std::set<std::tuple<std::size_t, std::size_t, std::string>> seen_;
    std::vector<Mutation> found_;
};

}  // namespace

std::string Mutation::applied_to(std::string_view source) const {
    return std::string(source).replace(offset, length, replacement);
}

std::vector<Mutation> find_mutations(std::string_view source) {
    return Finder(source).run();
}

}  // namespace grader::authoring
