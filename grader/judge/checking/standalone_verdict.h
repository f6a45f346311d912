// Finds the verdict in what a checker wrote to standard error. Before it there may be the checker's
// debugging, and around it text that the checker quotes from the submission.
//
// The judge uses this very file, and exported checkers embed it after the comparer. So it is C++17, and needs
// only the standard library.
#ifndef GRADER_STANDALONE_VERDICT_H
#define GRADER_STANDALONE_VERDICT_H

#ifndef GRADER_STANDALONE_COMPARER_H
#include "judge/checking/standalone_comparer.h"
#endif

#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace grader_verdict {

enum class Kind {
    accepted,
    rejected,
    failed,
    points,      ///< `points X`, out of the test's full points.
    percentage,  ///< testlib's _pc(n).
    fraction,    ///< DMOJ's `partial A/B`.
};

/// What _pc gives a perfect output, unless the jury says otherwise.
constexpr double usual_pc_scale = 200;

struct VerdictLine {
    Kind kind = Kind::failed;
    std::optional<double> number = std::nullopt;  ///< For the last three kinds, unless it is no number.
    std::size_t start = 0;                        ///< Where the verdict and its message begin.
};

/// Whether the submission printed this text, so that the checker may only be quoting it. Empty when what the
/// submission printed is not known.
using IsQuoted = std::function<bool(std::string_view text)>;

/// How to answer IsQuoted: a checker may quote with other spacing. Give both texts in lower case.
inline bool has_every_word(std::string_view text, std::string_view words) {
    for (std::size_t end = 0; !words.empty(); words.remove_prefix(std::min(end + 1, words.size()))) {
        end = std::min(words.find(' '), words.size());
        if (text.find(words.substr(0, end)) == std::string_view::npos) return false;
    }
    return true;
}

inline std::optional<double> parse_number(std::string_view word) {
    comparer::Number number;
    number.read(word);
    const long double value = number.value();
    return std::fabs(value) < 1e308L ? std::optional(static_cast<double>(value)) : std::nullopt;
}

/// The first word, if it is a number.
inline std::optional<double> first_number(std::string_view text) {
    constexpr std::string_view separators = " \t\r\n()";
    text.remove_prefix(std::min(text.find_first_not_of(separators), text.size()));
    return parse_number(text.substr(0, text.find_first_of(separators)));
}

namespace detail {

constexpr int points_given = 7;

/// Words that announce a verdict.
struct Marker {
    std::string words;
    Kind kind;
    std::optional<double> number = std::nullopt;  ///< Unless one follows the words.
};

struct Candidate {
    VerdictLine verdict;
    std::string_view text;  ///< With its number.
    std::size_t line = 0;   ///< Where its line starts.

    [[nodiscard]] bool starts_line() const { return line == verdict.start; }
};

inline std::optional<double> parse_fraction(std::string_view word) {
    const std::size_t slash = word.find('/');
    if (slash == std::string_view::npos) return std::nullopt;
    const std::optional<double> part = parse_number(word.substr(0, slash));
    const double whole = parse_number(word.substr(slash + 1)).value_or(0);
    return part && whole > 0 ? std::optional(*part / whole) : std::nullopt;
}

inline std::optional<Candidate> candidate_at(std::string_view errors, std::size_t start, std::size_t line,
                                             const Marker& marker) {
    const std::string_view rest = errors.substr(start, 200);
    Candidate found{{marker.kind, marker.number, start}, rest.substr(0, marker.words.size()), line};
    if (found.text != marker.words) return std::nullopt;
    if (marker.kind != Kind::points && marker.kind != Kind::fraction) {
        const char next = rest.size() > found.text.size() ? rest[found.text.size()] : ' ';
        if (marker.kind != Kind::percentage && next >= 'a' && next <= 'z') return std::nullopt;
        return found;
    }
    const std::size_t first = std::min(rest.find_first_not_of(" (", found.text.size()), rest.size());
    found.text = rest.substr(0, rest.find_first_of(" \t\r\n)'\"", first));
    const std::string_view word = found.text.substr(first);
    found.verdict.number = marker.kind == Kind::points ? parse_number(word) : parse_fraction(word);
    if (!found.verdict.number && !found.starts_line()) return std::nullopt;
    return found;
}

/// Debugging may lack its newline, so a verdict need not start a line.
inline std::vector<Candidate> candidates_in(std::string_view errors, const std::vector<Marker>& markers) {
    std::vector<Candidate> found;
    for (std::size_t at = 0, line = 0; at < errors.size(); ++at) {
        if (errors[at] == '\n' || errors[at] == '\r') line = at + 1;
        for (const Marker& marker : markers) {
            if (errors[at] != marker.words.front()) continue;
            if (const auto candidate = candidate_at(errors, at, line, marker)) found.push_back(*candidate);
        }
    }
    return found;
}

/// For choosing the worst. Quoted junk such as "points x" must not void a score, so it ranks above all.
inline std::pair<int, double> worth(const VerdictLine& verdict) {
    if (verdict.kind == Kind::failed) return {0, 0};
    if (verdict.kind == Kind::rejected) return {1, 0};
    if (verdict.kind == Kind::accepted) return {2, 0};
    if (verdict.kind == Kind::percentage) return {1, verdict.number.value_or(0) / usual_pc_scale};
    return verdict.number.value_or(-1) >= 0 ? std::pair(1, *verdict.number) : std::pair(3, 0.0);
}

/// `plain` is what the exit code means by itself, if anything.
inline VerdictLine choose(std::string_view errors, const std::vector<Marker>& markers,
                          std::optional<Kind> plain, const IsQuoted& is_quoted) {
    std::vector<Candidate> all = candidates_in(errors, markers);
    const auto says_nothing = [&](const Candidate& each) {
        return each.verdict.kind == plain && !each.starts_line();
    };
    all.erase(std::remove_if(all.begin(), all.end(), says_nothing), all.end());
    const bool is_in_doubt = std::any_of(all.begin(), all.end(), [&](const Candidate& each) {
        return plain ? each.verdict.kind != *plain : each.text != all.front().text;
    });
    const auto is_own = [&](const Candidate& each) {
        return is_quoted && is_in_doubt ? !is_quoted(each.text) : each.starts_line();
    };
    // A message may well mention points or a wrong answer, but hardly what _pc prints.
    const auto is_prose = [](const Candidate& each) {
        return !each.starts_line() && each.verdict.kind != Kind::percentage;
    };
    const auto own = std::find_if(all.rbegin(), all.rend(),
                                  [&](const Candidate& each) { return !is_prose(each) && is_own(each); });

    const bool has_own = own != all.rend();
    VerdictLine chosen = has_own ? own->verdict : VerdictLine{plain.value_or(Kind::failed)};
    bool has_chosen = has_own || plain.has_value();
    for (auto later = own.base(); later != all.end(); ++later) {
        if (has_own && (later->line == own->line || is_prose(*later))) continue;
        if (!std::exchange(has_chosen, true) || worth(later->verdict) < worth(chosen))
            chosen = later->verdict;
    }
    return chosen;
}

}  // namespace detail

/// The exit code decides, and only words that agree with it count. Of those, the last that are the checker's
/// own stand. Words after them that may be a quotation can only make the verdict worse.
inline VerdictLine testlib_verdict(int exit_code, std::string_view errors, const IsQuoted& is_quoted = {}) {
    const auto is_among = [&](std::initializer_list<int> codes) {
        return std::count(codes.begin(), codes.end(), exit_code) > 0;
    };
    std::optional<Kind> plain;
    if (exit_code == 0) plain = Kind::accepted;
    if (is_among({1, 2, 4, 8})) plain = Kind::rejected;

    // Built with EJUDGE it has 5 and 6, and with CONTESTER the codes from 0xA3. Those need their words.
    std::vector<detail::Marker> markers;
    if (is_among({0, 0xAC})) markers.push_back({"ok", Kind::accepted});
    if (is_among({1, 2, 4, 5, 8, 0xAA, 0xAB})) {
        for (const char* words : {"wrong answer", "wrong output format", "unexpected eof"})
            markers.push_back({words, Kind::rejected});
    }
    if (is_among({3, 6, 0xA3})) markers.push_back({"FAIL", Kind::failed});
    if (exit_code == detail::points_given) markers.push_back({"points ", Kind::points});
    // _pc(n) exits with n, and built with TESTSYS with 50 more.
    for (const int percentage : {exit_code, exit_code - 50}) {
        if (percentage >= 0)
            markers.push_back(
                {"partially correct (" + std::to_string(percentage) + ")", Kind::percentage, percentage});
    }
    return detail::choose(errors, markers, plain, is_quoted);
}

inline VerdictLine dmoj_verdict(int exit_code, std::string_view errors, const IsQuoted& is_quoted = {}) {
    if (exit_code == 0) return {Kind::accepted};
    if (exit_code == 1 || exit_code == 2) return {Kind::rejected};
    if (exit_code != detail::points_given) return {};
    return detail::choose(errors, {{"partial ", Kind::fraction}}, std::nullopt, is_quoted);
}

/// For a TPS checker or manager that gave 0, which it also does when it fails. Its first heading tells.
inline bool is_tps_failure(std::string_view errors, const IsQuoted& is_quoted = {}) {
    if (errors.find("Judge Failure") == std::string_view::npos) return false;
    const std::vector<detail::Candidate> all =
        detail::candidates_in(errors, {{"Judge Failure", Kind::failed},
                                       {"Output isn't correct", Kind::rejected},
                                       {"Protocol Violation", Kind::rejected},
                                       {"Security Violation", Kind::rejected}});
    auto heading = std::find_if(all.begin(), all.end(), [&](const detail::Candidate& each) {
        return is_quoted && !is_quoted(each.text);
    });
    if (heading == all.end())
        heading = std::find_if(all.begin(), all.end(), std::mem_fn(&detail::Candidate::starts_line));
    if (heading == all.end()) return errors.find("Judge Failure; Contact staff!") != std::string_view::npos;
    return heading->verdict.kind == Kind::failed;
}

}  // namespace grader_verdict

#endif
