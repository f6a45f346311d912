#include "cli/command.h"

namespace grader::cli {

std::unique_ptr<Command> status_command() {
    return nullptr;
}

}  // namespace grader::cli
