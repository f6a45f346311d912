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
        for (std::size_t first = 0, end = 0; first < handed.size(); first = end) {
            std::vector<problem::Source> sources;
            for (; end < handed.size() && handed[end].problem == handed[first].problem; ++end) {
                if (!handed[end].submission->outputs.empty())
                    throw InputError("", 0, "output files cannot go through a queue",
                                     "grade them without --queue");
                sources.push_back(*handed[end].submission->program);
            }
            queue::grade(
                queue.client_options(context, is_verbose), *handed[first].problem, languages, sources,
                options,
                [&](std::size_t position, judge::SubmissionResult result) {
                    on_result(first + position, std::move(result));
                },
                context.stop());
        }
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
