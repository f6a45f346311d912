#pragma once

#include "problem/problem.h"
#include "problem/yaml.h"

namespace grader::formats {

/// The keys checker, interactor, pipes, passes, validator and jury_main.
void read_jury_programs(const problem::Yaml& document, const problem::NamedFiles& files,
                        problem::Problem& problem);

/// The key solutions. The subtasks must have been read.
void read_solutions(const problem::Yaml& document, problem::Problem& problem);

/// From a path, or from a map's file, extra_files and language.
problem::Source read_source(const problem::Yaml& value, const problem::Problem& problem);

problem::FullPoints read_full_points(const problem::Yaml& value);

}  // namespace grader::formats
