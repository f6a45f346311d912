#pragma once

#include "authoring/validate/checks.h"

namespace grader::authoring {

/// An answer that the checker accepts, with one token made wrong.
struct DamagedAnswer {
    problem::TestIndex test = 0;
    std::size_t begin = 0;
    std::size_t length = 0;
    std::string replacement;
    std::string description;
    /// What accepting it is. Nothing where it may well be another right output.
    std::optional<Severity> if_accepted;

    [[nodiscard]] judge::Blob output(const CheckContext& check) const;
};

std::vector<DamagedAnswer> damaged_answers(CheckContext& check);

}  // namespace grader::authoring
