#pragma once

// What a problem may have that not every format can express. The table of formats says which can.

#include <string>
#include <vector>

#include "problem/problem.h"

namespace grader::formats {

enum class Feature {
    interactor,
    checker_after_interactor,
    manager,        ///< With one process, on its standard streams.
    managed_pipes,  ///< Several processes, or named pipes.
    multi_pass,
    two_steps,
    outputs,
    named_files,
    jury_main,

    language_limits,
    score_precision,
    macro,

    output_limit,
    preferred_languages,
    bare_names,        ///< In a language that has no statement to carry it.
    bare_constraints,  ///< Which no validator carries.
    authors,
    source,
    license,
    id,
    short_name,
    keywords,
    attachments,
    interaction_samples,
    editorial,
    plan,
    jury_cases,
    expected_verdicts,
    expected_subtask_verdicts,
    required_verdicts,
    expected_score_range,
    expected_subtask_points,
};

/// A feature that a problem has.
struct FeatureUse {
    /// What becomes of an export to a format without it.
    enum class Loss { refusal, scores, omission };

    Feature feature;
    Loss loss;
    std::string message;  ///< Says so to the user.
};

std::vector<FeatureUse> features_of(const problem::Problem& problem);

/// Such as "java 4 s and 512 MiB, python 6 s and 256 MiB".
std::string language_limits_text(const problem::Problem& problem);

}  // namespace grader::formats
