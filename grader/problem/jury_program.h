#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "problem/source.h"

namespace grader::problem {

/// A comparison of output and answer that needs no program.
struct Comparer {
    enum class Layout {
        tokens,        ///< All white space is alike.
        lines,         ///< Line breaks must match too; blank lines at the end do not count.
        filled_lines,  ///< As lines, but no blank line counts.
        exact,         ///< All white space must match, though CRLF passes for LF.
    };
    Layout layout = Layout::tokens;
    bool ignore_case = false;
    /// With either tolerance, numbers are compared by value and pass when within one of them.
    std::optional<double> absolute_tolerance;
    std::optional<double> relative_tolerance;
    /// Whether two tokens that are both written as integers must be equal despite a tolerance.
    bool exact_integers = true;
};

/// How a jury's program is called and how it reports. TPS's is CMS's, but for how it reports its own failure.
enum class Protocol { testlib, kattis, cms, dmoj, tps };

/// A checker, interactor, manager or validator.
struct JuryProgram {
    Source source;
    Protocol protocol = Protocol::testlib;
    std::vector<std::string> arguments;  ///< After those of the protocol.
};

using Checker = std::variant<Comparer, JuryProgram>;

/// What the points that a checker gives are measured against.
class FullPoints {
public:
    enum class Kind { fixed, unscaled, unscored };

    /// The points of a perfect output.
    constexpr FullPoints(double points = 1) : points_(points) {}
    constexpr explicit FullPoints(Kind kind) : kind_(kind) {}

    /// Nothing for `unscaled` and `unscored`.
    [[nodiscard]] constexpr std::optional<double> points() const {
        return kind_ == Kind::fixed ? std::optional(points_) : std::nullopt;
    }
    /// As queue messages and exported checkers hold it: 0 is `unscaled`, and -1 `unscored`.
    [[nodiscard]] constexpr double encoded() const {
        return points().value_or(kind_ == Kind::unscaled ? 0 : -1);
    }
    static constexpr FullPoints decode(double number) {
        return number > 0 ? FullPoints(number) : FullPoints(number == 0 ? Kind::unscaled : Kind::unscored);
    }

    bool operator==(const FullPoints&) const = default;

private:
    Kind kind_ = Kind::fixed;
    double points_ = 0;
};

/// An accepted output's score is whatever the checker says, for a ScoreTree to judge.
inline constexpr FullPoints unscaled{FullPoints::Kind::unscaled};
/// For a test that is worth nothing: an accepted output is perfect, whatever its points.
inline constexpr FullPoints unscored{FullPoints::Kind::unscored};

}  // namespace grader::problem
