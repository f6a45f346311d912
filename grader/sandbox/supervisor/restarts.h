#pragma once

// A call that waits for the Gatekeeper can be interrupted by a signal, and then fails with EINTR unless the
// handler asks for restarts. No program expects that of fork or kill. So the monitor traces the threads that
// make such calls, sees each signal before its handler does, and has the kernel repeat the call afterwards.

#include <sys/types.h>

namespace grader::sandbox {

/// False where the host forbids tracing, and on processors other than x86-64.
bool trace_for_restarts(pid_t thread);

/// For a traced thread that wait4 has reported as stopped.
void resume_traced(pid_t thread, int status);

}  // namespace grader::sandbox
