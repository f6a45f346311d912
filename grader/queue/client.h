#pragma once

#include "judge/scheduler.h"
#include "queue/queue.h"

namespace grader::queue {

struct ClientOptions {
    QueueOptions queue;
    /// Part of every job's id. The same submissions under the same name collect the results that are
    /// stored, except judge errors; under a new name they are graded again.
    std::string batch;
    /// Notes the package's hash even when none of it has to be sent.
    bool names_package = false;
};

/// As judge::grade, but on workers: it needs no sandbox and no toolchain, and the workers supply
/// whatever is pending. Each submission is a single file,
/// and `options.run` is not used. One that no worker takes in time is a judge error, and stays queued.
/// Throws Unavailable when the server stays away.
void grade(const ClientOptions& client, const problem::Problem& problem, const judge::Languages& languages,
           const std::vector<problem::Source>& submissions, const judge::GradeOptions& options,
           const judge::OnResult& on_result, const std::stop_token& stop = {});

}  // namespace grader::queue
