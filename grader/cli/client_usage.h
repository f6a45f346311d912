#pragma once

#include "cli/queue_settings.h"

namespace grader::cli {

/// With the options for grading through a queue. Those for reaching one are kept out of the short help.
inline Usage with_queue_options(Usage usage, QueueSettings& queue) {
    usage = queue.added_to_client(std::move(usage));
    for (Option& option : usage.options) option.is_rare = option.names.starts_with("--queue-");
    return usage;
}

}  // namespace grader::cli
