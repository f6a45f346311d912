#include "problem/validator_call.h"

#include <algorithm>

#include "os/text.h"

namespace grader::problem {
namespace {

constexpr int kattis_valid_code = 42;

bool takes_group(const JuryProgram& validator) {
    return validator.protocol == Protocol::testlib || validator.protocol == Protocol::dmoj;
}

/// task-maker counts from 0, and has the samples as a subtask.
std::size_t number_of(const Problem& problem, const Subtask* subtask) {
    if (subtask == nullptr) return 0;
    const auto found = std::ranges::find(problem.subtasks, subtask->name, &Subtask::name);
    return static_cast<std::size_t>(found - problem.subtasks.begin()) + (problem.samples.empty() ? 0 : 1);
}

}  // namespace

std::vector<std::string> validator_call(const Problem& problem, const JuryProgram& validator,
                                        const Subtask* subtask) {
    if (subtask == nullptr) return problem.sample_validator_arguments;
    std::vector<std::string> arguments;
    if (takes_group(validator)) {
        arguments = {"--group", subtask->name};
        for (const auto& [key, value] : subtask->constraints) arguments.push_back("--" + key + "=" + value);
    }
    arguments.insert(arguments.end(), subtask->validator_arguments.begin(),
                     subtask->validator_arguments.end());
    return arguments;
}

std::optional<ValidatorCall> call_of(const Problem& problem, const Validator& validator,
                                     const Subtask* subtask) {
    const std::string name = subtask == nullptr ? std::string(samples_name) : subtask->name;
    if (!validator.subtasks.empty() && std::ranges::count(validator.subtasks, name) == 0) return std::nullopt;
    ValidatorCall call{.arguments = validator_call(problem, validator, subtask),
                       .valid_code = validator.protocol == Protocol::kattis ? kattis_valid_code : 0,
                       .logs_bounds = takes_group(validator)};
    for (const std::string& argument : validator.arguments) {
        call.arguments.push_back(
            validator.protocol == Protocol::tps ? os::replace_all(argument, "{subtask}", name) : argument);
    }
    if (validator.protocol == Protocol::cms) {
        call.input_file = validated_file;
        call.environment = {"TM_SUBTASK=" + std::to_string(number_of(problem, subtask)),
                            "TM_SUBTASK_NAME=" + name, "TM_TESTCASE=0"};
        std::ranges::copy_if(validator.source.files, std::back_inserter(call.files),
                             [](const SourceFile& file) {
                                 return file.name.ends_with(".yaml") || file.name.ends_with(".toml");
                             });
    }
    return call;
}

bool is_plain(const Validator& validator) {
    return validator.subtasks.empty() && validator.protocol != Protocol::cms &&
           validator.protocol != Protocol::tps;
}

}  // namespace grader::problem
