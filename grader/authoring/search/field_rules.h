#pragma once

// The rules that inputs commonly obey, each with a way to restore it.

#include <span>

#include "authoring/search/outline.h"
#include "authoring/search/random.h"

namespace grader::authoring {

using Numbers = std::vector<std::int64_t>;

struct NumberRange {
    std::int64_t least = 0;
    std::int64_t most = 0;
};

/// The numbers of a field, and those of a second one of equal length if the rule is about two.
struct RuleSubject {
    Numbers first;
    Numbers second;
    NumberRange range;  ///< That both lie in.
};

struct FieldRule {
    bool is_about_two = false;
    bool (*holds)(const RuleSubject&) = nullptr;
    /// Changes little, and may fail.
    void (*restore)(RuleSubject&, Random&) = nullptr;
};

std::span<const FieldRule> field_rules();

}  // namespace grader::authoring
