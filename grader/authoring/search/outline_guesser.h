#pragma once

#include <set>

#include "authoring/search/outline.h"
#include "authoring/search/random.h"

namespace grader::authoring {

/// Outlines an input by the cheapest explanation of its lengths. In a small input, many numbers equal a
/// length by chance, so it prefers the counts that larger inputs have shown.
class OutlineGuesser {
public:
    void learn(const Outline& outline);
    /// With `random`, close calls go either way.
    [[nodiscard]] Outline guess(std::string_view text, Random* random = nullptr) const;

private:
    std::set<std::uint64_t> proven_counts_;
};

}  // namespace grader::authoring
