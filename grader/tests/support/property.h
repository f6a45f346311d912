#pragma once

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <functional>
#include <string>

namespace grader::testing {

/// Draws values inside for_all. RapidCheck shrinks them when the property fails.
class Random {
public:
    /// Both ends included.
    int between(int lowest, int highest);
    bool coin() { return between(0, 1) == 1; }
    std::string text(std::string_view alphabet, int longest);
    std::string bytes(int longest);
};

/// Checks a property, written with RC_ASSERT, on a few hundred cases from a fixed seed.
void for_all(const std::function<void(Random&)>& property);

}  // namespace grader::testing
