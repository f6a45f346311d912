// Compares an output with the answer token by token, as a checker in testlib's protocol.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace comparer {

enum class Layout { tokens, lines, filled_lines, exact };

struct Rules {
    Layout layout;
    bool ignore_case;
    bool has_tolerance;
    double absolute_tolerance;
    double relative_tolerance;
    bool exact_integers;
};

/// Gives a text as pairs of the white space before a token and the token. The last token is empty.
class Tokens {
public:
    explicit Tokens(const std::string& text)
        : text_(text), place_(text.rfind("\xEF\xBB\xBF", 0) == 0 ? 3 : 0) {}

    void advance() {
        const char* const blanks = " \t\n\v\f\r";
        const std::size_t start = std::min(text_.find_first_not_of(blanks, place_), text_.size());
        space.clear();
        for (; place_ < start; ++place_) {
            if (text_.compare(place_, 2, "\r\n") != 0) space += text_[place_];
        }
        place_ = std::min(text_.find_first_of(blanks, start), text_.size());
        token.assign(text_, start, place_ - start);
    }

    [[nodiscard]] long breaks() const { return std::count(space.begin(), space.end(), '\n'); }

    std::string space;
    std::string token;

private:
    const std::string& text_;
    std::size_t place_;
};

inline std::string lower_case(std::string text) {
    for (char& letter : text) {
        if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    }
    return text;
}

inline bool is_integer(const std::string& token) {
    const std::size_t start = token[0] == '-' ? 1 : 0;
    return token.size() > start && token.find_first_not_of("0123456789", start) == std::string::npos;
}

inline std::string without_zero_fraction(std::string token) {
    const std::size_t point = token.find('.');
    if (point != std::string::npos && token.find_first_not_of('0', point + 1) == std::string::npos) {
        token.erase(point);
    }
    return token == "-0" ? "0" : token;
}

inline bool parse_real(const std::string& token, double& value) {
    if (token.find_first_not_of("0123456789+-.eE") != std::string::npos) return false;
    char* end = nullptr;
    value = std::strtod(token.c_str(), &end);
    return *end == '\0' && std::isfinite(value);
}

inline bool same_token(const Rules& rules, const std::string& found, const std::string& expected) {
    if (found == expected || (rules.ignore_case && lower_case(found) == lower_case(expected))) return true;
    if (!rules.has_tolerance) return false;
    if (rules.exact_integers && is_integer(expected)) {
        return without_zero_fraction(found) == without_zero_fraction(expected);
    }
    double value = 0;
    double target = 0;
    if (!parse_real(found, value) || !parse_real(expected, target)) return false;
    const double tolerance = std::max(rules.absolute_tolerance, rules.relative_tolerance * std::abs(target));
    // An error of exactly the tolerance passes, though neither decimal is exact in binary.
    const double rounding = tolerance > 0 ? 1e-15 * std::max(std::abs(target), tolerance) : 0;
    return std::abs(value - target) <= tolerance + rounding;
}

/// The first difference in words; empty when there is none.
inline std::string difference(const Rules& rules, const std::string& output, const std::string& answer) {
    Tokens found(output);
    Tokens expected(answer);
    for (long count = 1;; ++count) {
        found.advance();
        expected.advance();
        const auto at = [&](const std::string& what) {
            return "token " + std::to_string(count) + ": " + what;
        };
        if (rules.layout == Layout::exact && found.space != expected.space)
            return at("the white space differs");
        if (expected.token.empty()) return found.token.empty() ? "" : at("extra output");
        if (found.token.empty()) return at("the output ends early");
        const bool starts_line_alike = count == 1 || (found.breaks() == 0) == (expected.breaks() == 0);
        if ((rules.layout == Layout::lines && found.breaks() != expected.breaks()) ||
            (rules.layout == Layout::filled_lines && !starts_line_alike)) {
            return at("it is on the wrong line");
        }
        if (!same_token(rules, found.token, expected.token)) {
            return at("expected " + expected.token.substr(0, 60) + ", found " + found.token.substr(0, 60));
        }
    }
}

inline bool load(const char* path, std::string& text) {
    std::FILE* file = std::fopen(path, "rb");
    if (file == nullptr) return false;
    char buffer[65536];
    for (std::size_t count = 0; (count = std::fread(buffer, 1, sizeof buffer, file)) > 0;)
        text.append(buffer, count);
    return std::fclose(file) == 0;
}

/// For a main function that is called with the input, the output and the answer.
inline int check(const Rules& rules, int count, char** arguments) {
    std::string output;
    std::string answer;
    if (count < 4 || !load(arguments[2], output) || !load(arguments[3], answer)) {
        std::fputs("FAIL cannot read the output or the answer\n", stderr);
        return 3;
    }
    const std::string fault = difference(rules, output, answer);
    std::fputs((fault.empty() ? "ok\n" : "wrong answer " + fault + "\n").c_str(), stderr);
    return fault.empty() ? 0 : 1;
}

}  // namespace comparer
