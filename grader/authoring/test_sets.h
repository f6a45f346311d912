#pragma once

// Questions about a problem's subtasks and their tests.

#include "problem/problem.h"

namespace grader::authoring {

std::vector<problem::TestIndex> all_tests(const problem::Problem& problem);

/// Throws InputError, with the nearest name, when there is no such subtask.
const problem::Subtask& subtask_named(const problem::Problem& problem, const std::string& name);

/// Among its own tests or those that it includes.
bool contains(const problem::Subtask& subtask, problem::TestIndex test);
/// Those that contain the test; null stands for the samples.
std::vector<const problem::Subtask*> subtasks_with(const problem::Problem& problem, problem::TestIndex test);
/// The first that has it among its own tests, or null.
const problem::Subtask* owner_of(const problem::Problem& problem, problem::TestIndex test);

/// Whether two paths name one folder, judging by the names alone.
bool is_same_folder(const fs::path& first, const fs::path& second);

}  // namespace grader::authoring
