#include "os/error.h"

#include <cerrno>
#include <system_error>
#include <utility>

namespace grader {
namespace {

std::string one_per_line(const std::vector<Diagnostic>& diagnostics) {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics) {
        if (!text.empty()) text += '\n';
        text += to_string(diagnostic);
    }
    return text;
}

}  // namespace

std::string to_string(const Diagnostic& diagnostic) {
    std::string text = diagnostic.file;
    if (diagnostic.line > 0) text += ":" + std::to_string(diagnostic.line);
    if (!text.empty()) text += ": ";
    text += diagnostic.cause;
    if (!diagnostic.fix.empty()) text += "\n  fix: " + diagnostic.fix;
    return text;
}

InputError::InputError(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(one_per_line(diagnostics)), diagnostics_(std::move(diagnostics)) {}

InputError::InputError(std::string file, int line, std::string cause, std::string fix)
    : InputError(std::vector<Diagnostic>{{std::move(file), line, std::move(cause), std::move(fix)}}) {}

namespace os {

std::string describe_errno(int number) {
    return std::generic_category().message(number);
}

void throw_errno(std::string_view action, std::string_view subject) {
    const int number = errno;
    std::string text = "cannot " + std::string(action);
    if (!subject.empty()) text += " " + std::string(subject);
    throw JudgeError(text + ": " + describe_errno(number));
}

}  // namespace os
}  // namespace grader
