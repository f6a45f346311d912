#pragma once

// Sources in the shape that other systems build: one file, with the package's own headers inlined.

#include <optional>
#include <set>
#include <string>

#include "formats/writing/draft.h"

namespace grader::formats {

struct SingleFile {
    std::string language;   ///< Its id here.
    std::string extension;  ///< With the dot.
    std::string text;
};

/// The language's id; empty when the grader does not know it.
std::string language_of(const Draft& draft, const problem::Source& source);

bool is_c_family(std::string_view language);
bool is_python(std::string_view language);

std::vector<std::string> macros_defined_in(std::string_view text);

/// Joins C or C++ files into one text.
class Inliner {
public:
    /// Headers with these names stay #include lines.
    explicit Inliner(std::set<std::string> kept = {}) : kept_(std::move(kept)) {}

    /// With `hoisted`, what the program includes goes there and only its own lines are returned.
    /// A header is inlined once, however many programs are joined.
    std::string join(const std::vector<problem::SourceFile>& files, std::string* hoisted = nullptr);

private:
    std::string expand(const problem::SourceFile& file, const std::vector<problem::SourceFile>& files,
                       std::string* hoisted, int depth);

    std::set<std::string> kept_;
    std::set<std::string> inlined_;
};

/// Nothing for a program of several files that cannot be joined, or in an unknown language.
std::optional<SingleFile> as_single_file(const Draft& draft, const problem::Source& source,
                                         const std::set<std::string>& kept_headers = {});

/// Null when submissions in this language are built alone.
const problem::JuryMain* jury_main_of(const problem::Problem& problem, const std::string& language);

/// What it is declared to score: its score, or full marks when it is declared correct.
std::optional<double> declared_score(const problem::Problem& problem, const problem::Solution& solution);

/// The verdicts that its first failing test may have; empty when that is not declared.
std::vector<Verdict> first_failure_of(const problem::Problem& problem, const problem::Solution& solution);

struct SolutionPlace {
    std::string folder;
    std::string stem;       ///< Empty: from its own name.
    std::string file_name;  ///< If given, it lies under this name in a folder of its own.
};

/// Adds a solution with its declared score in a closing comment, and returns its path.
std::string add_solution(Draft& draft, std::size_t index, const SolutionPlace& place);

}  // namespace grader::formats
