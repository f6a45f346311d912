#pragma once

// The checks of `validate`. Each stands alone; those that need the same runs share them through the cache.

#include "authoring/validate/validate.h"

namespace grader::authoring {

/// What one check works with, and where it writes.
struct Inquiry {
    Workshop& workshop;
    const problem::Problem& problem;
    Validation& validation;
    CheckResult& result;

    void add(Severity severity, Diagnostic diagnostic);
    void skip(std::string reason);
    /// Skips the check, and returns true, when there is no validator to run.
    bool skip_without_validator();

    /// Examines items in parallel, and adds their findings in order.
    void examine(std::size_t count, const std::function<std::optional<Finding>(std::size_t)>& item);

    [[nodiscard]] const judge::TestCase& test_case(problem::TestIndex index) const;
    [[nodiscard]] std::string input_name(problem::TestIndex index) const;
    [[nodiscard]] std::string answer_name(problem::TestIndex index) const;
    /// Missing files are the business of one check, and the others work with what is there.
    [[nodiscard]] bool has_input(problem::TestIndex index) const;
    [[nodiscard]] std::vector<problem::TestIndex> complete_tests() const;
};

void check_files(Inquiry& inquiry);
void check_duplicates(Inquiry& inquiry);
void check_encoding(Inquiry& inquiry);
void check_plan(Inquiry& inquiry);

void check_inputs(Inquiry& inquiry);
void check_bounds(Inquiry& inquiry);
void check_placement(Inquiry& inquiry);

void check_validator_junk(Inquiry& inquiry);
void check_checker_junk(Inquiry& inquiry);

void check_programs(Inquiry& inquiry);
void check_checker(Inquiry& inquiry);
void check_tolerance(Inquiry& inquiry);
void check_answers(Inquiry& inquiry);

void check_solutions(Inquiry& inquiry);
void check_time_limit(Inquiry& inquiry);

}  // namespace grader::authoring
