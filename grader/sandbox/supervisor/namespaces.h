#pragma once

#include <sys/types.h>

#include <optional>

namespace grader::sandbox {

/// Whom programs run as.
struct Identity {
    std::optional<uid_t> id;  ///< The user and group to become; nothing to stay as the supervisor is.
    /// Whether the kernel counts this sandbox's tasks apart from all others, so RLIMIT_NPROC can limit them.
    bool counted_alone = false;
};

/// Gives this process new IPC, UTS and empty network namespaces, and its next child a new PID namespace.
/// Without the privilege for that it first enters a user namespace. Throws IsolationDenied.
Identity enter_namespaces();

}  // namespace grader::sandbox
