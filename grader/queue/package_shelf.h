#pragma once

#include <list>
#include <memory>
#include <mutex>

#include "judge/judge.h"
#include "queue/queue.h"

namespace grader::queue {

/// A worker's packages. Their files go through the cache, so each is fetched once, whichever packages
/// share it. Safe for many threads.
class PackageShelf {
public:
    /// Both must outlive it.
    PackageShelf(Queue& queue, judge::Engine& engine) : queue_(queue), engine_(engine) {}

    /// The judge of the package with this manifest, completed. Throws MissingFile and Malformed, and what
    /// formats::complete does.
    std::shared_ptr<judge::Judge> open(const std::string& hash, const std::stop_token& stop);

    /// After a judge error: the next job gets files that are checked again, and jury programs built again.
    void forget(const std::string& hash);

private:
    struct Package;

    std::shared_ptr<Package> find_or_add(const std::string& hash);
    void fetch(Package& package);
    void complete(Package& package, const std::stop_token& stop);
    bool has_agreed_limit(const Package& package);
    /// Returns whether it had to be fetched.
    bool place(const std::string& hash, Bytes most, const fs::path& target);

    Queue& queue_;
    judge::Engine& engine_;
    std::mutex mutex_;
    std::list<std::shared_ptr<Package>> packages_;  ///< The last one used first.
};

}  // namespace grader::queue
