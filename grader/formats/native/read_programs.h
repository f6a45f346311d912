#pragma once

#include "formats/import.h"

namespace grader::formats {

/// The keys kind, files, checker, interactor, manager, processes, pipes and passes.
void read_task(const problem::Yaml& document, Import& import);

/// The keys validator and jury_main. The subtasks must have been read.
void read_jury_programs(const problem::Yaml& document, Import& import);

/// The key solutions. The subtasks must have been read.
void read_solutions(const problem::Yaml& document, Import& import);

/// From a path, or from a map's file, extra_files and language.
problem::Source read_source(const problem::Yaml& value, const Import& import);

/// Files, or folders that stand for their files, each under its own name.
std::vector<problem::SourceFile> read_files(const problem::Yaml& paths, const Import& import);

problem::FullPoints read_full_points(const problem::Yaml& value);

/// A map by subtask name may have no other key.
void require_subtask_keys(const problem::Yaml& map, const problem::Problem& problem);

}  // namespace grader::formats
