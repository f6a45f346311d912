#pragma once

// What the parts of the Kattis reader share.

#include "formats/import.h"

namespace grader::formats::kattis {

/// Whether an output validator gives points.
enum class ValidatorScore { never, maybe, always };

/// What problem.yaml says about the rest of the package.
struct Package {
    Import& import;
    bool is_legacy = true;
    bool is_draft = false;  ///< 2023-07, which may score the legacy way or the later one.
    bool is_domjudge = false;
    bool is_scoring = false;
    bool is_interactive = false;
    bool is_multi_pass = false;
    bool has_validator = false;  ///< An output validator of its own.
    ValidatorScore validator_score = ValidatorScore::never;
    std::vector<std::string> validator_flags;
    std::map<std::string, std::string> constants;  ///< By "{{name}}".

    [[nodiscard]] std::string with_constants(std::string text) const;
};

/// The programs in a folder: its files and folders, without those that are plainly something else.
std::vector<fs::path> programs_in(const Import& import, const fs::path& folder);
problem::Source read_program(const Package& package, const fs::path& path);

/// The output validator, the input validators and include/. Sets `validator_score`.
void read_jury_programs(Package& package);

/// data/: tests, subtasks and scoring.
void read_data(const Package& package, const problem::Yaml& document);

/// submissions/. Returns those that an inferred time limit must leave room for.
std::vector<problem::Source> read_submissions(const Package& package);

}  // namespace grader::formats::kattis
