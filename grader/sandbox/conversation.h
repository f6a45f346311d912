#pragma once

#include "sandbox/sandbox.h"

namespace grader::sandbox {

struct Speaker {
    SupervisorLink& link;
    const Request& request;
};

/// The plumbing of Sandbox::converse.
ConversationOutcome hold_conversation(Speaker contestant, Speaker interactor,
                                      const std::vector<int>& accepting_codes, const std::stop_token& stop);

}  // namespace grader::sandbox
