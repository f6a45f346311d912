#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace grader {

/// One fault in something a user wrote: where it is, what is wrong and what to do about it.
struct Diagnostic {
    std::string file;  ///< Empty when no file is at fault.
    int line = 0;      ///< From 1; 0 when the fault has no line.
    std::string cause;
    std::string fix;
};

/// "file:line: cause", then the fix on a line of its own.
std::string to_string(const Diagnostic& diagnostic);

/// Bad usage, or a package or submission that cannot be read.
class InputError : public std::runtime_error {
public:
    explicit InputError(std::vector<Diagnostic> diagnostics);
    InputError(std::string file, int line, std::string cause, std::string fix);

    [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return diagnostics_; }

private:
    std::vector<Diagnostic> diagnostics_;
};

/// The host or the package's own programs failed, so nothing can be said about a submission.
class JudgeError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The caller asked for the work to stop.
class Cancelled : public std::exception {
public:
    [[nodiscard]] const char* what() const noexcept override { return "cancelled"; }
};

namespace os {

std::string describe_errno(int number);

/// Throws a JudgeError that reads "cannot <action> <subject>: <errno's text>".
[[noreturn]] void throw_errno(std::string_view action, std::string_view subject = {});

/// Passes on a system call's result, unless it is negative.
template <typename Result>
Result check(Result result, std::string_view action, std::string_view subject = {}) {
    if (result < 0) throw_errno(action, subject);
    return result;
}

}  // namespace os
}  // namespace grader
