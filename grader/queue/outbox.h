#pragma once

#include "queue/manifest.h"
#include "queue/queue.h"

namespace grader::queue {

/// The packages and submitted files that a client's jobs name. It sends what the queue lacks.
class Outbox {
public:
    /// Returns the manifest's hash. Throws InputError for a package that cannot travel.
    std::string add(const problem::Problem& problem);
    [[nodiscard]] bool needs_later_release(const std::string& package) const;

    /// Returns whether it had to be sent.
    bool ensure_package(Queue& queue, const std::string& package, const std::stop_token& stop) const;
    void ensure_file(Queue& queue, const std::string& hash, const fs::path& path);

    /// For a file that a worker found damaged or missing, if it is one of these.
    void send_again(Queue& queue, const std::string& hash, const std::stop_token& stop) const;

private:
    void send_package(Queue& queue, const std::string& package, const std::stop_token& stop) const;

    std::map<std::string, Manifest> packages_;
    std::map<std::string, fs::path> files_;
};

}  // namespace grader::queue
