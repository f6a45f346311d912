#pragma once

// The parts of the writer of format 1. Each adds its files to the draft, and returns its lines of
// problem.yaml.

#include "formats/native/write_tree.h"
#include "formats/writing/draft.h"

namespace grader::formats::native_writing {

using Words = std::vector<std::string>;

/// By each subtask's own name, one that format 1 allows.
using SubtaskNames = std::map<std::string, std::string>;

std::string flow_map(const Words& entries);

/// Its path from the package's top; empty when it was made elsewhere or its name is one of ours.
std::string own_path(const Draft& draft, const fs::path& file);

/// With the files that it names, such as figures or generators.
std::string add_document(Draft& draft, const fs::path& file);

/// Files that keep their names: where they lie if that can be, or else in a new folder.
std::string add_named_files(Draft& draft, const std::vector<problem::SourceFile>& files,
                            const std::string& stem);

/// Returns the paths of those that are not found by following includes.
Words add_files(Draft& draft, const std::vector<problem::SourceFile>& files, const std::string& name);

/// Sets `path` if the source is one file.
Words source_keys(Draft& draft, const problem::Source& source, std::string* path = nullptr);

std::string write_cases(Draft& draft, const SubtaskNames& names);
std::string write_jury_programs(Draft& draft, const SubtaskNames& names);
std::string write_solutions(Draft& draft, const SubtaskNames& names);

/// The samples, the subtasks and the score tree.
std::string write_tests(Draft& draft, const SubtaskNames& names);

}  // namespace grader::formats::native_writing
