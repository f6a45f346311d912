#pragma once

// One program holds every target, and GRADER_FUZZ_TARGET chooses one.

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace grader::fuzz {

/// Define one at namespace scope. It catches only the errors that its parser promises; any other is a
/// finding.
class Target {
public:
    Target(const std::string& name, std::function<void(std::string_view input)> feed);
};

/// Aborts unless it holds.
void require(bool holds, std::string_view what);

/// The pieces between lines that hold only "====". There are at least `least`.
std::vector<std::string> sections(std::string_view input, std::size_t least);

}  // namespace grader::fuzz
