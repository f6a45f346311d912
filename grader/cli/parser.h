#pragma once

#include <span>

#include "cli/command.h"

namespace grader::cli {

/// Fills in the settings and the chosen command's options, and returns that command. Returns null after
/// printing the help or the version. Throws InputError for bad usage.
Command* parse(std::span<char*> arguments, const std::vector<std::unique_ptr<Command>>& commands,
               Settings& settings, Console& console);

}  // namespace grader::cli
