#include "queue/package_shelf.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/complete.h"
#include "os/file.h"
#include "os/hash.h"
#include "queue/files.h"
#include "queue/manifest.h"
#include "queue/messages.h"

namespace grader::queue {
namespace {

/// More than a contest has problems.
constexpr std::size_t most_packages_open = 32;
constexpr const char* content_name = "content";

}  // namespace

struct PackageShelf::Package {
    std::string hash;
    std::mutex loading;
    problem::Problem problem;
    bool has_inferred_limit = false;
    std::optional<judge::Judge> judge;
};

std::shared_ptr<judge::Judge> PackageShelf::open(const std::string& hash, const std::stop_token& stop) {
    for (;; forget(hash)) {
        const std::shared_ptr<Package> package = find_or_add(hash);
        std::unique_lock lock(package->loading);
        if (!package->judge) {
            fetch(*package);
            complete(*package, stop);
            package->judge.emplace(engine_, package->problem);
        }
        lock.unlock();
        if (has_agreed_limit(*package)) return {package, &*package->judge};
    }
}

void PackageShelf::forget(const std::string& hash) {
    const std::scoped_lock lock(mutex_);
    packages_.remove_if([&](const std::shared_ptr<Package>& package) { return package->hash == hash; });
}

std::shared_ptr<PackageShelf::Package> PackageShelf::find_or_add(const std::string& hash) {
    const std::scoped_lock lock(mutex_);
    const auto found = std::ranges::find(packages_, hash, &Package::hash);
    if (found != packages_.end()) {
        packages_.splice(packages_.begin(), packages_, found);
    } else {
        packages_.emplace_front(std::make_shared<Package>())->hash = hash;
        if (packages_.size() > most_packages_open) packages_.pop_back();
    }
    return packages_.front();
}

void PackageShelf::fetch(Package& package) {
    const judge::Cache::Lease folder = engine_.cache().temporary();
    const fs::path manifest = *folder / "manifest.json";
    place(package.hash, largest_manifest, manifest);
    std::size_t files = 0;
    Bytes fetched;
    const PlaceFile count_and_place = [&](const std::string& hash, Bytes size, const fs::path& target) {
        if (!place(hash, size, target)) return;
        ++files;
        fetched += size;
    };
    try {
        package.problem = rebuild_package(os::read_file(manifest), *folder, count_and_place);
    } catch (const Unsupported&) {
        throw;
    } catch (const Malformed& error) {
        throw Malformed("in the package " + package.hash + ", " + error.what());
    }
    package.problem.storage.push_back(folder);
    if (files > 0) {
        queue_.note(fmt::format("package {}: fetched {} {}, {}", package.hash, files,
                                files == 1 ? "file" : "files", to_string(fetched)));
    }
}

void PackageShelf::complete(Package& package, const std::stop_token& stop) {
    problem::Problem& problem = package.problem;
    package.has_inferred_limit = problem.pending.time_limit.has_value();
    if (package.has_inferred_limit) {
        if (const std::optional<Duration> agreed = agreed_time_limit(queue_, package.hash)) {
            problem.limits.time = *agreed;
            problem.pending.time_limit.reset();
        }
    }
    formats::complete(problem, engine_, stop);
    for (const std::string& note : problem.notes) queue_.note("package " + package.hash + ": " + note);
}

/// Each host would infer a limit of its own, so the first to be stored holds for all. This is asked for every
/// job, since a stored limit can expire while a worker still has the package open.
bool PackageShelf::has_agreed_limit(const Package& package) {
    if (!package.has_inferred_limit) return true;
    const Duration own = package.problem.limits.time;
    return agreed_time_limit(queue_, package.hash, own) == own;
}

bool PackageShelf::place(const std::string& hash, Bytes most, const fs::path& target) {
    judge::Cache& cache = engine_.cache();
    const std::string key = os::hash_parts({"file from a queue", hash});
    judge::Cache::Lease entry = cache.find(key);
    if (entry && os::hash_file(*entry / content_name) != hash) {
        os::remove_tree(*entry);
        entry = nullptr;
    }
    const bool must_fetch = !entry;
    if (must_fetch) {
        const judge::Cache::Lease draft = cache.temporary();
        download_file(queue_, hash, most, *draft / content_name);
        entry = cache.publish(key, draft);
    }
    // A link outlives the entry's eviction, and unlike a lease it holds no descriptor.
    fs::create_directories(target.parent_path());
    std::error_code no_links;
    fs::create_hard_link(*entry / content_name, target, no_links);
    if (no_links) fs::copy_file(*entry / content_name, target);
    return must_fetch;
}

}  // namespace grader::queue
