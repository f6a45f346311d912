#pragma once

#include "formats/import.h"

namespace grader::formats::dmoj {

/// The value of a key 'checker'; null for the default one.
problem::Checker read_checker(Import& import, const problem::Yaml* value);

/// The keys interactive, signature_grader and unbuffered.
void read_grader(Import& import, const problem::Yaml& document);

}  // namespace grader::formats::dmoj
