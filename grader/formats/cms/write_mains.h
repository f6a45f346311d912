#pragma once

// The jury's mains, as CMS builds them into submissions.

#include "formats/writing/draft.h"

namespace grader::formats {

/// CMS names a submission's file after the task, so a name that a jury's main cannot do without is the
/// task's.
std::string cms_task_name(const Draft& draft);

/// Adds sol/grader.* or sol/stub.* with their headers, and attaches the headers that submissions include.
void write_cms_mains(Draft& draft, const std::string& task_name);

}  // namespace grader::formats
