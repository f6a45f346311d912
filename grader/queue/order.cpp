#include "queue/order.h"

#include <map>

#include "judge/grading.h"
#include "judge/scoring/score.h"
#include "os/hash.h"
#include "os/text.h"

namespace grader::queue {
namespace {

std::vector<NamedFile> hashed(std::span<const problem::SourceFile> files) {
    std::vector<NamedFile> named;
    for (const problem::SourceFile& file : files)
        named.push_back({file.name, os::hash_file(file.path), file.is_included});
    return named;
}

Order order_for(const Entry& entry, const std::string& package, const judge::Languages& languages,
                const judge::GradeOptions& options) {
    judge::require_gradable(entry.submission, *entry.problem, languages);
    Order order{.entry = &entry,
                .message = {.package = package,
                            .name = entry.submission.name,
                            .all_tests = options.all_tests,
                            .outputs = hashed(entry.submission.outputs),
                            .only = options.only,
                            .margin = options.margin,
                            .repeats = options.run.repeats}};
    if (!order.program()) return order;
    const problem::Source& source = *order.program();
    order.language = &languages.of(source);
    order.message.language_guessed = source.language.empty();
    order.is_too_large = Bytes(fs::file_size(source.main_file())) > judge::largest_executable;
    if (order.is_too_large) return order;
    order.source_hash = os::hash_file(source.main_file());
    order.message.more_sources = hashed(std::span(source.files).subspan(1));
    const std::string& own_name = source.files.front().name;
    if (source.files.size() > 1 || fs::path(order.message.name).filename() != own_name)
        order.message.source_name = own_name;
    return order;
}

}  // namespace

std::vector<Order> plan_orders(const std::vector<Entry>& entries, const judge::Languages& languages,
                               const judge::GradeOptions& options, Outbox& outbox) {
    std::map<const problem::Problem*, std::string> packages;
    std::vector<Order> orders;
    for (const Entry& entry : entries) {
        const problem::Problem& problem = *entry.problem;
        if (!packages.contains(&problem)) {
            // Otherwise the workers are to make what is missing.
            if (problem.pending.inputs.empty() && problem.pending.answers.empty())
                judge::require_gradable(problem, {});
            for (const problem::JuryProgram* program : jury_programs_of(problem.task))
                static_cast<void>(languages.of(program->source));
            packages[&problem] = outbox.add(problem);
        }
        orders.push_back(order_for(entry, packages[&problem], languages, options));
    }
    return orders;
}

judge::SubmissionResult never_run(const Order& order, Verdict verdict, const std::string& cause) {
    judge::SubmissionResult result = judge::blank_result(order.problem());
    judge::fail_whole(result, verdict);
    if (order.language != nullptr) result.language = order.language->id;
    (verdict == Verdict::CE ? result.compiler_output : result.message) = os::printable(cause);
    return result;
}

judge::SubmissionResult too_large(const Order& order) {
    try {
        judge::arrange_sources(*order.program(), *order.language, nullptr);
    } catch (const judge::Unbuildable& error) {
        return never_run(order, Verdict::CE, error.what());
    }
    return never_run(order, Verdict::JE, "the file changed while it was being graded");
}

}  // namespace grader::queue
