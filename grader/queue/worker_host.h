#pragma once

// What a worker asks of its host before it takes a job.

#include "queue/worker.h"

namespace grader::queue {

/// Tries each language for real, so that the worker takes no job that it could only fail.
std::vector<const judge::Language*> working_languages(judge::Engine& engine, const WorkerOptions& options,
                                                      const Queue& queue, const std::stop_token& stop);

/// Throws InputError if submissions could read the file.
void require_hidden(const fs::path& secret, judge::Engine& engine,
                    const std::vector<const judge::Language*>& languages);

}  // namespace grader::queue
