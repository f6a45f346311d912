// as-host [user=ID] [no-namespaces] [no-landlock] [no-mount-setattr] -- COMMAND...
// Runs a command as it would run on another kind of host, changing nothing but its own process.

#include <grp.h>
#include <seccomp.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

bool deny(int call, int error) {
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ALLOW);
    const bool loaded =
        seccomp_rule_add(filter, SCMP_ACT_ERRNO(static_cast<unsigned>(error)), call, 0) == 0 &&
        seccomp_load(filter) == 0;
    seccomp_release(filter);
    return loaded;
}

bool apply(std::string_view setting) {
    // As Docker's default profile does.
    if (setting == "no-namespaces") return deny(SCMP_SYS(unshare), EPERM) && deny(SCMP_SYS(clone3), ENOSYS);
    if (setting == "no-landlock") return deny(SCMP_SYS(landlock_create_ruleset), ENOSYS);
    // As before Linux 5.12.
    if (setting == "no-mount-setattr") return deny(SCMP_SYS(mount_setattr), ENOSYS);
    if (!setting.starts_with("user=")) return false;
    const auto id = static_cast<uid_t>(std::strtoul(&setting[5], nullptr, 10));
    return setgroups(0, nullptr) == 0 && setgid(id) == 0 && setuid(id) == 0;
}

}  // namespace

int main(int /*count*/, char** words) {
    for (++words; *words != nullptr && std::string_view(*words) != "--"; ++words) {
        if (!apply(*words)) {
            std::perror(*words);
            return 125;
        }
    }
    if (*words != nullptr) execvp(words[1], words + 1);
    std::perror("as-host");
    return 125;
}
