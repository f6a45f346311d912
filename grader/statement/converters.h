#pragma once

#include <stop_token>
#include <string>
#include <vector>

#include "os/claimed_folder.h"
#include "os/process.h"

namespace grader::statement {

/// Runs the tools that typeset, in a private folder. They see only the copies that are put there.
class Converters {
public:
    /// `subject` is the file that is blamed when a tool fails.
    Converters(fs::path subject, std::stop_token stop)
        : subject_(std::move(subject)), stop_(std::move(stop)) {}

    [[nodiscard]] fs::path operator/(const fs::path& name) const { return folder_.path() / name; }

    /// Throws JudgeError, which names the Debian `packages`, when the tool is missing.
    [[nodiscard]] os::Finished try_run(const std::string& packages, std::vector<std::string> arguments,
                                       const std::vector<std::string>& environment = {}) const;
    /// As try_run, and throws InputError when the tool fails.
    os::Finished run(const std::string& packages, std::vector<std::string> arguments) const;

private:
    fs::path subject_;
    std::stop_token stop_;
    os::ClaimedFolder folder_;
};

/// The fields of a text in which each ends with NUL.
std::vector<std::string> nul_ended_fields(std::string_view text);

/// An address that holds the bytes itself.
std::string data_address(std::string_view media_type, std::string_view bytes);

}  // namespace grader::statement
