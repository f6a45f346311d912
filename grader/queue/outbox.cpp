#include "queue/outbox.h"

#include <fmt/core.h>

#include "os/hash.h"
#include "queue/files.h"

namespace grader::queue {

std::string Outbox::add(const problem::Problem& problem) {
    Manifest manifest = describe_package(problem);
    std::string hash = os::hash_bytes(manifest.text);
    packages_.try_emplace(hash, std::move(manifest));
    return hash;
}

bool Outbox::needs_later_release(const std::string& package) const {
    return !packages_.at(package).features.empty();
}

/// The manifest goes last, so a fresh one vouches for its files.
bool Outbox::ensure_package(Queue& queue, const std::string& package, const std::stop_token& stop) const {
    if (packages_.at(package).infers_time_limit) agreed_time_limit(queue, package);
    if (is_fresh(queue, package)) return false;
    send_package(queue, package, stop);
    return true;
}

void Outbox::send_package(Queue& queue, const std::string& package, const std::stop_token& stop) const {
    const Manifest& manifest = packages_.at(package);
    std::map<std::string, fs::path> lacking = manifest.files;
    std::erase_if(lacking, [&](const auto& file) { return is_fresh(queue, file.first); });
    Bytes size;
    for (const auto& [hash, path] : lacking) size += Bytes(fs::file_size(path));
    queue.note(fmt::format("package {}: sending {} of {} files, {}", package, lacking.size(),
                           manifest.files.size(), to_string(size)));
    for (const auto& [hash, path] : lacking) {
        if (stop.stop_requested()) throw Cancelled();
        upload_file(queue, path, hash);
    }
    upload_bytes(queue, manifest.text);
}

void Outbox::ensure_file(Queue& queue, const std::string& hash, const fs::path& path) {
    files_[hash] = path;
    if (!is_fresh(queue, hash)) upload_file(queue, path, hash);
}

void Outbox::send_again(Queue& queue, const std::string& hash, const std::stop_token& stop) const {
    std::vector<std::string> owners;
    for (const auto& [package, manifest] : packages_) {
        if (package == hash || manifest.files.contains(hash)) owners.push_back(package);
    }
    if ((owners.empty() && !files_.contains(hash)) || is_fresh(queue, hash)) return;
    queue.note("a worker found the file " + hash + " damaged or missing; sending it again");
    if (files_.contains(hash)) upload_file(queue, files_.at(hash), hash);
    // Others may be gone too, and each would cost a job an attempt to find.
    for (const std::string& package : owners) send_package(queue, package, stop);
}

}  // namespace grader::queue
