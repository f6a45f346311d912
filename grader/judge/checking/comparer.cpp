#include "judge/checking/comparer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "judge/checking/token_reader.h"
#include "os/text.h"

namespace grader::judge {
namespace {

using Layout = problem::Comparer::Layout;

std::size_t common_prefix(std::string_view first, std::string_view second) {
    const std::size_t size = std::min(first.size(), second.size());
    std::size_t length = 0;
    const auto match_blocks = [&](std::size_t block) {
        while (length + block <= size && std::memcmp(&first[length], &second[length], block) == 0)
            length += block;
    };
    match_blocks(8);
    match_blocks(1);
    return length;
}

bool is_integer(std::string_view token) {
    if (token.starts_with('-')) token.remove_prefix(1);
    return !token.empty() && token.find_first_not_of("0123456789") == std::string_view::npos;
}

/// "5" for "5.000". Done on the text, because a double cannot tell large integers apart.
std::string_view without_zero_fraction(std::string_view token) {
    const std::size_t point = token.find('.');
    const bool is_whole =
        point != std::string_view::npos && token.find_first_not_of('0', point + 1) == std::string_view::npos;
    const std::string_view whole = is_whole ? token.substr(0, point) : token;
    return whole == "-0" ? "0" : whole;
}

class Comparison {
public:
    Comparison(const problem::Comparer& rules, const fs::path& output, const fs::path& answer)
        : rules_(rules), output_(output), answer_(answer) {}

    Ruling run() {
        for (bool at_start = true;; at_start = false) {
            if (skip_identical()) at_start = false;
            if (rules_.layout == Layout::exact && !space_is_identical())
                return wrong("the white space differs");
            const std::uint64_t output_breaks = output_.skip_space();
            const std::uint64_t answer_breaks = answer_.skip_space();
            if (output_.ahead().empty() || answer_.ahead().empty()) return at_an_end();
            if (!breaks_match(output_breaks, answer_breaks, at_start)) {
                return wrong(
                    fmt::format("'{}' belongs on line {}", os::excerpt(answer_.token()), answer_.line()));
            }
            if (!pass_token()) {
                return wrong(fmt::format("expected '{}', found '{}'", os::excerpt(answer_.token()),
                                         os::excerpt(output_.token())));
            }
        }
    }

private:
    /// Most outputs match byte for byte, so runs of equal bytes are passed whole, up to a token's end.
    bool skip_identical() {
        const std::string_view text = answer_.ahead();
        std::size_t length = common_prefix(output_.ahead(), text);
        while (length > 1 && !(is_space(text[length - 1]) && !is_space(text[length - 2]))) --length;
        if (length <= 1) return false;
        advance_both(length - 1);
        return true;
    }

    void advance_both(std::size_t count) {
        output_.advance(count);
        answer_.advance(count);
    }

    bool space_is_identical() {
        const auto next_space = [](TokenReader& reader) {
            if (reader.ahead().starts_with("\r\n")) reader.advance(1);
            return !reader.ahead().empty() && is_space(reader.ahead().front()) ? reader.ahead().front()
                                                                               : '\0';
        };
        for (;; advance_both(1)) {
            const char space = next_space(answer_);
            if (next_space(output_) != space) return false;
            if (space == '\0') return true;
        }
    }

    [[nodiscard]] bool breaks_match(std::uint64_t found, std::uint64_t expected, bool at_start) const {
        if (rules_.layout == Layout::lines) return found == expected;
        return rules_.layout != Layout::filled_lines || at_start || (found == 0) == (expected == 0);
    }

    bool pass_token() {
        for (bool is_first_piece = true;; is_first_piece = false) {
            const std::string_view found = output_.token();
            const std::string_view expected = answer_.token();
            const bool is_cut = std::max(found.size(), expected.size()) > TokenReader::longest_whole_token;
            if (!same_text(found, expected) && (is_cut || !is_first_piece || !same_number(found, expected)))
                return false;
            output_.advance(found.size());
            answer_.advance(expected.size());
            if (!is_cut) return true;
        }
    }

    [[nodiscard]] bool same_text(std::string_view found, std::string_view expected) const {
        return found == expected || (rules_.ignore_case && os::lower_case(found) == os::lower_case(expected));
    }

    [[nodiscard]] bool same_number(std::string_view found, std::string_view expected) const {
        if (!rules_.absolute_tolerance && !rules_.relative_tolerance) return false;
        if (rules_.exact_integers && is_integer(expected))
            return without_zero_fraction(found) == without_zero_fraction(expected);
        const std::optional<double> value = os::parse_real(found);
        const std::optional<double> target = os::parse_real(expected);
        if (!value || !target) return false;
        const double tolerance = std::max(rules_.absolute_tolerance.value_or(0),
                                          rules_.relative_tolerance.value_or(0) * std::abs(*target));
        // An error of exactly the tolerance passes, though neither decimal is exact in binary.
        const double rounding = tolerance > 0 ? 1e-15 * std::max(std::abs(*target), tolerance) : 0;
        return std::abs(*value - *target) <= tolerance + rounding;
    }

    Ruling at_an_end() {
        if (!output_.ahead().empty())
            return wrong(fmt::format("extra output '{}'", os::excerpt(output_.token())));
        if (answer_.ahead().empty()) return {};
        return Ruling::wrong(fmt::format("the output ends early: line {} should go on with '{}'",
                                         answer_.line(), os::excerpt(answer_.token())));
    }

    [[nodiscard]] Ruling wrong(const std::string& how) const {
        return Ruling::wrong(fmt::format("line {}: {}", output_.line(), how));
    }

    const problem::Comparer& rules_;
    TokenReader output_;
    TokenReader answer_;
};

}  // namespace

Ruling compare(const problem::Comparer& comparer, const fs::path& output, const fs::path& answer) {
    Ruling ruling = Comparison(comparer, output, answer).run();
    if (ruling.verdict == Verdict::WA && os::has_utf16_bom(TokenReader(answer).ahead())) {
        return Ruling::judge_error(answer.string() + " is saved as UTF-16; save it as UTF-8");
    }
    return ruling;
}

}  // namespace grader::judge
