#pragma once

#include <string>

namespace grader::testing {

/// What NATS's own tool would make for one operator with one account that may use JetStream. The keys are
/// fresh.
struct Credentials {
    std::string server_settings;
    std::string user;      ///< A .creds file.
    std::string impostor;  ///< The same user's token with another's key.
};

Credentials make_credentials();

}  // namespace grader::testing
