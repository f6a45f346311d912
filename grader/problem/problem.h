#pragma once

// The one model that every package format is read into and written from. The judge sees nothing else.

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "os/units.h"
#include "problem/source.h"
#include "problem/verdict.h"

namespace grader::problem {

struct Limits {
    Duration time{};  ///< CPU time for one test.
    Bytes memory;
    Bytes output = mib(64);
};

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
    /// Whether an answer token without a point or exponent must be matched exactly despite a tolerance.
    bool exact_integers = true;
};

/// How a jury's program is called and how it reports.
enum class Protocol { testlib, kattis, cms, dmoj };

/// A checker, interactor or validator.
struct JuryProgram {
    Source source;
    Protocol protocol = Protocol::testlib;
    std::vector<std::string> arguments;  ///< After those of the protocol.
};

using Checker = std::variant<Comparer, JuryProgram>;

using TestIndex = std::size_t;

struct Test {
    std::string name;  ///< Unique, such as "subtask1/01-smallest".
    fs::path input;
    fs::path answer;
    std::vector<std::string> checker_arguments;  ///< For the checker or interactor, after its own.
    double full_points = 1;                      ///< The points that a checker gives for a perfect output.
    double weight = 1;                           ///< Its share in a subtask that is scored by sum.
};

enum class Scoring {
    min,  ///< The points times the lowest test score.
    sum,  ///< The points times the weighted mean of the test scores.
};

struct Subtask {
    std::string name;
    double points = 0;
    Scoring scoring = Scoring::min;
    std::vector<TestIndex> own_tests;
    std::vector<std::string> includes;  ///< The subtasks that it names; their tests count here too.
    std::vector<TestIndex> tests;       ///< Own and included ones in test order; set by resolve_includes.
    std::vector<std::pair<std::string, std::string>> constraints;
    std::vector<std::string> validator_arguments;  ///< Passed as they are, beside the constraints.
    fs::path folder;                               ///< Where its own tests lie, if in one place.
    Origin origin;
};

/// A jury's solution and the result that it is meant to get.
struct Solution {
    Source source;
    bool reference = false;  ///< The one that writes the answers.
    std::optional<double> score;
    std::vector<Verdict> verdicts;                       ///< Allowed overall; empty allows any.
    std::map<std::string, std::vector<Verdict>> expect;  ///< Allowed verdicts by subtask name.
};

/// Files that the jury builds together with every submission in one language.
struct JuryMain {
    std::vector<SourceFile> files;  ///< The one that starts the program first.
    std::string submission_name;    ///< The submission's file name; empty: "solution" and its extension.
    bool starts_program = true;     ///< False for a library that the submission's own main calls.
};

struct Problem {
    fs::path root;                             ///< Absolute. Every path in the model is absolute too.
    std::map<std::string, std::string> names;  ///< By language code; "en" for a name given without one.
    Limits limits;
    std::string input_file;   ///< The file that submissions read; empty for standard input.
    std::string output_file;  ///< The file that submissions write; empty for standard output.

    Checker checker;
    /// With testlib's protocol, a checker that is a program then reads the interactor's result file.
    std::optional<JuryProgram> interactor;
    std::vector<JuryProgram> validators;
    std::map<std::string, JuryMain> jury_mains;  ///< By language.

    std::vector<Test> tests;  ///< In test order, each once, samples first.
    std::vector<TestIndex> samples;
    fs::path samples_folder;
    Origin samples_origin;
    std::vector<Subtask> subtasks;

    std::vector<Solution> solutions;
    fs::path plan;                               ///< How tests are generated; empty when they are not.
    std::map<std::string, fs::path> statements;  ///< By language code.
    fs::path editorial;

    /// Keeps alive whatever the paths point into, such as an unpacked archive.
    std::vector<std::shared_ptr<const void>> storage;

    /// The English name, or else the first.
    [[nodiscard]] std::string title() const;
    [[nodiscard]] double max_score() const;
    /// The solution marked as the reference, or null.
    [[nodiscard]] const Solution* reference() const;
};

/// In `includes`, stands for the samples unless a subtask has this name.
inline constexpr std::string_view samples_name = "samples";

/// Fills in each subtask's `tests`. Throws InputError for an unknown name or a cycle.
void resolve_includes(Problem& problem);

}  // namespace grader::problem
