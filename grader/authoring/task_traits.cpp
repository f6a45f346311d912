#include "authoring/task_traits.h"

namespace grader::authoring {

TaskTraits traits_of(const problem::Task& task) {
    return std::visit(problem::Overloaded{
                          [](const problem::Batch&) { return TaskTraits(); },
                          [](const problem::Interactive&) {
                              return TaskTraits{.answer_is_output = false, .is_conversation = true};
                          },
                          [](const problem::Communication& communication) {
                              return TaskTraits{.answer_is_output = false,
                                                .is_conversation = true,
                                                .yields_answer = communication.checker.has_value()};
                          },
                          [](const problem::MultiPass& passes) {
                              return TaskTraits{.answer_is_output = false,
                                                .is_conversation = passes.is_interactive,
                                                .yields_answer = false};
                          },
                          [](const problem::TwoSteps&) { return TaskTraits(); },
                          [](const problem::OutputOnly&) { return TaskTraits{.takes_programs = false}; },
                          [](const problem::BatchAndOutput&) { return TaskTraits(); },
                      },
                      task);
}

bool runs_programs(const problem::Test& test) {
    return test.takes != problem::Test::Takes::output;
}

void require_programs(const problem::Task& task, const std::string& command) {
    if (traits_of(task).takes_programs) return;
    throw InputError("", 0,
                     "'" + command + "' does not apply to an " + kind_name(task) +
                         " task, where contestants know every input and hand in no program",
                     "use 'grader validate' to check its tests and its checker");
}

}  // namespace grader::authoring
