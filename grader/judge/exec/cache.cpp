#include "judge/exec/cache.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <vector>

#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::judge {
namespace {

/// Changes with the layout of entries and of the records in them.
constexpr const char* entries_name = "entries-2";
constexpr const char* size_name = "size";
constexpr std::size_t path_overhead = 4096;

fs::path default_folder() {
    const fs::path named = os::environment_variable("XDG_CACHE_HOME");
    if (named.is_absolute()) return named / "grader";
    const fs::path home = os::environment_variable("HOME");
    return home.is_absolute() ? home / ".cache/grader" : fs::path();
}

/// Its files' bytes, and a block for each file and folder.
Bytes measure(const fs::path& entry) {
    Bytes total(2 * path_overhead);
    std::error_code gone;
    for (fs::recursive_directory_iterator item(entry, gone), end; !gone && item != end;
         item.increment(gone)) {
        if (item.depth() == 0 && item->path().filename() == size_name) continue;
        total += Bytes(path_overhead + (item->is_regular_file(gone) ? item->file_size(gone) : 0));
    }
    return total;
}

Bytes read_size(const fs::path& file) {
    const std::string text = os::try_read_file(file).value_or("");
    return Bytes(static_cast<std::uint64_t>(os::parse_integer(text).value_or(0)));
}

struct HeldEntry {
    fs::path path;
    os::Descriptor lock;
};

Cache::Lease hold(const fs::path& entry, os::Descriptor lock) {
    const auto held = std::make_shared<HeldEntry>(HeldEntry{entry, std::move(lock)});
    return {held, &held->path};
}

}  // namespace

Cache::Cache(const CacheOptions& options) : limit_(options.limit) {
    const fs::path wanted = options.folder.empty() ? default_folder() : fs::absolute(options.folder);
    if (options.enabled && !wanted.empty()) {
        std::error_code unwritable;
        // Private, because it holds contestants' programs and the output of solutions.
        if (fs::create_directories(wanted, unwritable))
            fs::permissions(wanted, fs::perms::owner_all, unwritable);
        is_persistent_ = access(wanted.c_str(), W_OK | X_OK) == 0;
    }
    if (is_persistent_) {
        root_ = fs::canonical(wanted);
        work_ = std::make_shared<os::ClaimedFolder>(root_, "work-");
    } else {
        work_ = std::make_shared<os::ClaimedFolder>();
        root_ = work_->path();
    }
}

fs::path Cache::entry_path(const std::string& key) const {
    return root_ / entries_name / key.substr(0, 2) / key.substr(2);
}

bool Cache::is_intact(const fs::path& entry) {
    return read_size(entry / size_name) == measure(entry);
}

Cache::Lease Cache::find(const std::string& key) const {
    const fs::path entry = entry_path(key);
    os::Descriptor lock = os::try_lock_folder(entry, os::Lock::shared);
    if (!lock) return nullptr;
    if (!is_intact(entry)) {
        os::remove_tree(entry);
        return nullptr;
    }
    futimens(lock.get(), nullptr);
    return hold(entry, std::move(lock));
}

Cache::Lease Cache::temporary() {
    return {new fs::path(work_->path() / std::to_string(++temporaries_)),
            [work = work_](const fs::path* path) {
                os::remove_tree(*path);
                delete path;
            }};
}

Cache::Lease Cache::publish(const std::string& key, const Lease& draft) {
    const Bytes size = measure(*draft);
    os::write_file(*draft / size_name, std::to_string(size.count()));
    const fs::path entry = entry_path(key);
    fs::create_directories(entry.parent_path());
    os::Descriptor lock = os::try_lock_folder(*draft, os::Lock::shared);
    if (std::rename(draft->c_str(), entry.c_str()) != 0) {
        const Lease rival = find(key);
        return rival ? rival : draft;
    }
    account_for(size);
    return hold(entry, std::move(lock));
}

void Cache::account_for(Bytes added) {
    // A running total, so that the entries are only walked when some must go.
    const fs::path ledger = root_ / entries_name / "total";
    const os::Descriptor file(
        os::check(open(ledger.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600), "write", ledger.native()));
    os::check(TEMP_FAILURE_RETRY(flock(file.get(), LOCK_EX)), "lock", ledger.native());
    Bytes total = read_size(ledger) + added;
    if (total > limit_) total = trim();
    const std::string digits = std::to_string(total.count());
    file.write_all(std::string(20 - digits.size(), '0') + digits);
    flock(file.get(), LOCK_UN);
}

Bytes Cache::trim() {
    struct Entry {
        fs::file_time_type used;
        std::string path;
        Bytes size;
    };
    std::vector<Entry> entries;
    Bytes total;
    std::error_code gone;
    for (const fs::directory_entry& shelf : fs::directory_iterator(root_ / entries_name, gone)) {
        for (const fs::directory_entry& entry : fs::directory_iterator(shelf, gone)) {
            entries.push_back(
                {entry.last_write_time(gone), entry.path(), read_size(entry.path() / size_name)});
            total += entries.back().size;
        }
    }
    std::ranges::sort(entries, {}, &Entry::used);
    for (const Entry& entry : entries) {
        if (total <= Bytes(limit_.count() / 4 * 3)) break;
        if (const os::Descriptor lock = os::try_lock_folder(entry.path, os::Lock::exclusive)) {
            os::remove_tree(entry.path);
            total = total - entry.size;
        }
    }
    return total;
}

}  // namespace grader::judge
