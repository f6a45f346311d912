#pragma once

#include <map>
#include <string>
#include <vector>

#include "formats/export.h"
#include "support/support.h"

namespace grader::testing {

using Files = std::map<std::string, std::string>;

/// Twelve tests with unpadded names in "low" (40 points) and one more in "high" (60, includes "low"), with
/// 1.5 s and 200 MiB. The answer is the input doubled. `more_yaml` is appended to problem.yaml.
Files doubling_package(const std::string& more_yaml = "");

/// The same with a checker that has an odd name and a header in another folder, and with declared solutions.
/// An output that is one too high earns 0.42.
Files partial_package();

/// Exports the package in a folder, in this process, to the folder's `output`.
formats::Exported export_to(const Folder& folder, formats::ExportTarget target,
                            const std::string& output = "out");

formats::Exported export_to(const problem::Problem& problem, formats::ExportTarget target,
                            const fs::path& output);

/// The real command, with --verify.
os::Finished verify(const Folder& folder, formats::ExportTarget target, const std::string& output = "out");

/// The messages of one kind, a line each.
std::string notes_of(const formats::Exported& exported, formats::ExportNote::Kind kind);

/// The shell words that start an exported program, which is built first.
std::string command_for(const fs::path& source);

os::Finished shell(const Folder& folder, const std::string& script);

/// Shell words before a command that must do without a second process, as a manager does in CMS.
std::string with_one_process();

/// Every target that has points, but native.
std::vector<formats::ExportTarget> foreign_targets();
std::vector<formats::ExportTarget> every_target();
std::string test_name(formats::ExportTarget target);

}  // namespace grader::testing
