#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "problem/yaml.h"

namespace grader::formats {

/// A package's regular expression in Python's syntax, matched at the start of a name with bounded effort.
class Pattern {
public:
    /// Faults are reported at `place`, which must outlive the pattern.
    Pattern(const std::string& text, const problem::Yaml& place, bool ignores_case = false);

    /// The named groups that took part; nothing when the name does not match.
    [[nodiscard]] std::optional<std::map<std::string, std::string>> match(
        const std::string& name, const std::vector<std::string>& groups = {}) const;

private:
    const problem::Yaml& place_;
    std::shared_ptr<void> code_;
};

}  // namespace grader::formats
