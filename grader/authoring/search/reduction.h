#pragma once

#include "authoring/search/input_pool.h"
#include "authoring/search/oracle.h"

namespace grader::authoring {

struct ReductionOptions {
    Duration time{};
    std::uint64_t seed = 0;
    bool may_edit = false;            ///< A validator stands guard over edited inputs.
    const InputPool* pool = nullptr;  ///< What is known of the format, if anything.
    bool needs_agreement = false;     ///< The correct solutions must agree at every step.
};

/// A smaller input with the same verdict: through smaller arguments for the generator, then by editing.
Difference reduce(Oracle& oracle, Difference found, const ReductionOptions& options);

}  // namespace grader::authoring
