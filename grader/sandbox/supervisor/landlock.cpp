#include "sandbox/supervisor/landlock.h"

#include <fcntl.h>
#include <linux/landlock.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "os/error.h"
#include "sandbox/isolation.h"

namespace grader::sandbox {
namespace {

// Rights that later kernels added, spelled out because the build's headers may be older than the host.
constexpr std::uint64_t first_rights = (1ULL << 13U) - 1;
constexpr std::uint64_t refer = 1ULL << 13U;
constexpr std::uint64_t shorten = 1ULL << 14U;

constexpr std::uint64_t read_rights =
    LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;
constexpr std::uint64_t file_rights =
    LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_WRITE_FILE | shorten;

void allow(const os::Descriptor& rules, const fs::path& path, std::uint64_t rights) {
    const os::Descriptor target(os::check(open(path.c_str(), O_PATH | O_CLOEXEC), "open", path.native()));
    const landlock_path_beneath_attr rule{fs::is_directory(path) ? rights : rights & file_rights,
                                          target.get()};
    os::check(syscall(SYS_landlock_add_rule, rules.get(), LANDLOCK_RULE_PATH_BENEATH, &rule, 0), "allow",
              path.native());
}

}  // namespace

Landlock::Landlock() {
    const long version = syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
    if (version < 0) throw IsolationDenied("cannot use Landlock: " + os::describe_errno(errno));
    known_rights_ = first_rights | (version >= 2 ? refer : 0) | (version >= 3 ? shorten : 0);
}

void Landlock::restrict_self(const std::vector<fs::path>& readable,
                             const std::vector<fs::path>& writable) const {
    const os::Descriptor rules(static_cast<int>(
        os::check(syscall(SYS_landlock_create_ruleset, &known_rights_, sizeof known_rights_, 0),
                  "make Landlock rules")));
    for (const fs::path& path : readable) allow(rules, path, read_rights);
    for (const fs::path& path : writable) allow(rules, path, known_rights_);
    os::check(syscall(SYS_landlock_restrict_self, rules.get(), 0), "apply Landlock rules");
}

}  // namespace grader::sandbox
