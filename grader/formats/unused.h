#pragma once

// A package is read whole: what a reader has not used is named.

#include <functional>

#include "formats/import.h"

namespace grader::formats {

/// Notes the keys of the import's YAML files that no one has read.
void note_unused_keys(Import& import);

/// Notes the settings for languages that there are none of.
void note_unknown_languages(Import& import);

/// Notes the files that look like tests and are none. A folder that `is_package` has tests of its own.
void note_unused_tests(Import& import, const std::function<bool(const fs::path&)>& is_package);

}  // namespace grader::formats
