#pragma once

#include "judge/toolchain/program.h"
#include "problem/validator_call.h"

namespace grader::judge {

/// The input is valid when the job exits with its success_code.
Job validator_job(const Program& validator, const problem::ValidatorCall& call, const Blob& input);

}  // namespace grader::judge
