#include "problem/task_parts.h"

#include "os/error.h"

namespace grader::problem {
namespace {

using Named = TaskParts::Named;

bool is_manager(const std::optional<JuryProgram>& interactor) {
    return interactor && (interactor->protocol == Protocol::cms || interactor->protocol == Protocol::tps);
}

void require_consistent(const TaskParts& parts, const Origin& origin) {
    const auto require = [&](bool holds, const std::string& cause, const std::string& fix) {
        if (!holds) throw InputError(origin.file, origin.line, cause, fix);
    };
    const JuryProgram* ruling = parts.ruling_program();
    const JuryProgram* checker = std::get_if<JuryProgram>(&parts.checker);
    require(parts.kind == Named::none || (!parts.interactor && parts.most_passes == 1),
            "this kind of task has no interactor, and only one pass", "remove one or the other");
    require(parts.files.empty() ||
                (!parts.interactor && parts.kind != Named::two_steps && parts.kind != Named::output_only),
            "this kind of task cannot have named files", "remove the names of the input and output files");
    require(is_manager(parts.interactor) || (parts.processes == 1 && parts.pipes == Pipes::standard),
            "only a manager has several processes, or a choice of pipes",
            "give the task an interactor in CMS's protocol");
    require(parts.processes >= 1 && parts.processes <= most_processes,
            "a task has from 1 to " + std::to_string(most_processes) + " processes", "correct their number");
    require(parts.most_passes == 1 || (ruling != nullptr && ruling->protocol == Protocol::kattis),
            "only a checker or interactor in Kattis's protocol can ask for another pass",
            "give it that protocol, or allow only one pass");
    if (checker == nullptr || !parts.interactor) return;
    require(is_manager(parts.interactor) || parts.interactor->protocol == Protocol::testlib,
            "the checker " + checker->source.name + " would never run: in its protocol, the interactor " +
                parts.interactor->source.name + " leaves no result file for a checker",
            "let the interactor give the verdict and remove the checker, or write it in testlib's protocol");
}

Checker or_default(const std::optional<JuryProgram>& program) {
    return program ? Checker(*program) : Checker();
}

}  // namespace

const JuryProgram* TaskParts::ruling_program() const {
    return interactor ? &*interactor : std::get_if<JuryProgram>(&checker);
}

Task make_task(TaskParts parts, const Origin& origin) {
    require_consistent(parts, origin);
    switch (parts.kind) {
        case Named::two_steps: return TwoSteps{std::move(parts.checker)};
        case Named::output_only: return OutputOnly{std::move(parts.checker)};
        case Named::batch_and_output: return BatchAndOutput{std::move(parts.checker), parts.files};
        case Named::none: break;
    }
    if (parts.most_passes > 1)
        return MultiPass{*parts.ruling_program(), parts.most_passes, parts.interactor.has_value(),
                         parts.files};
    if (!parts.interactor) return Batch{std::move(parts.checker), parts.files};
    std::optional<JuryProgram> checker;
    if (auto* program = std::get_if<JuryProgram>(&parts.checker)) checker = std::move(*program);
    if (is_manager(parts.interactor))
        return Communication{*parts.interactor, parts.processes, parts.pipes, checker};
    return Interactive{*parts.interactor, checker};
}

TaskParts parts_of(const Task& task) {
    return std::visit(
        Overloaded{
            [](const Batch& kind) { return TaskParts{.files = kind.files, .checker = kind.checker}; },
            [](const Interactive& kind) {
                return TaskParts{.checker = or_default(kind.checker), .interactor = kind.interactor};
            },
            [](const Communication& kind) {
                return TaskParts{.checker = or_default(kind.checker),
                                 .interactor = kind.manager,
                                 .pipes = kind.pipes,
                                 .processes = kind.processes};
            },
            [](const MultiPass& kind) {
                TaskParts parts{.files = kind.files, .most_passes = kind.most_passes};
                if (kind.is_interactive) {
                    parts.interactor = kind.validator;
                } else {
                    parts.checker = kind.validator;
                }
                return parts;
            },
            [](const TwoSteps& kind) { return TaskParts{.kind = Named::two_steps, .checker = kind.checker}; },
            [](const OutputOnly& kind) {
                return TaskParts{.kind = Named::output_only, .checker = kind.checker};
            },
            [](const BatchAndOutput& kind) {
                return TaskParts{Named::batch_and_output, kind.files, kind.checker};
            }},
        task);
}

}  // namespace grader::problem
