#include "judge/checking/validation.h"

namespace grader::judge {

Job validator_job(const Program& validator, const problem::ValidatorCall& call, const Blob& input) {
    Job job = validator.job(call.arguments, jury_limits());
    job.input = input;
    job.success_code = call.valid_code;
    job.environment.insert(job.environment.end(), call.environment.begin(), call.environment.end());
    if (!call.input_file.empty()) job.files.push_back({call.input_file, input});
    for (const problem::SourceFile& file : call.files) job.files.push_back({file.name, Blob(file.path)});
    return job;
}

}  // namespace grader::judge
