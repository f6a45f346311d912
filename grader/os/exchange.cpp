#include "os/exchange.h"

#include <fcntl.h>

#include <cerrno>
#include <cstdio>

#include "os/error.h"

namespace grader::os {

void exchange(const fs::path& first, const fs::path& second) {
    if (::renameat2(AT_FDCWD, first.c_str(), AT_FDCWD, second.c_str(), RENAME_EXCHANGE) == 0) return;
    if (errno != EINVAL && errno != ENOSYS) throw_errno("replace", second.string());
    const fs::path aside = first.string() + ".aside";
    fs::rename(second, aside);
    fs::rename(first, second);
    fs::rename(aside, first);
}

}  // namespace grader::os
