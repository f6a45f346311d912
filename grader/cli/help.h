#pragma once

// The texts of --help, within 80 columns.

#include "cli/command.h"

namespace grader::cli {

std::string overview(const std::vector<Usage>& commands);

/// Without `in_full`, rare options are only pointed to.
std::string command_help(const Usage& usage, const std::vector<Option>& common, bool in_full);

}  // namespace grader::cli
