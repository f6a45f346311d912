#include "cli/grading.h"

#include <map>

namespace grader::cli {

Usage with_queue_options(Usage usage, QueueSettings& queue) {
    usage = queue.added_to_client(std::move(usage));
    for (Option& option : usage.options) option.is_rare = option.names.starts_with("--queue-");
    return usage;
}

void grade_all(const std::vector<Handing>& handed, const judge::GradeOptions& options,
               const judge::OnResult& on_result, const QueueSettings& queue, bool is_verbose,
               Context& context) {
    if (queue.is_given()) {
        const judge::Languages languages(context.engine_options().language_files);
        std::vector<queue::Entry> entries;
        for (const auto& [problem, submission] : handed) entries.push_back({problem, *submission});
        queue::ClientOptions client = queue.client_options(context, is_verbose);
        // Only a contest keeps its results.
        client.is_bulk = client.is_bulk || options.keeping != judge::Keeping::none;
        queue::grade(client, languages, entries, options, on_result, context.stop());
        return;
    }
    std::map<const problem::Problem*, judge::Judge> judges;
    std::vector<judge::Entry> entries;
    for (const auto& [problem, submission] : handed)
        entries.push_back(
            {&judges.try_emplace(problem, context.engine(), *problem).first->second, *submission});
    judge::grade(entries, options, on_result, context.stop());
}

}  // namespace grader::cli
