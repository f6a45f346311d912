#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "os/descriptor.h"

namespace grader::queue {

/// Where the servers are, and how to be let in.
struct Endpoint {
    std::vector<std::string> servers;  ///< As "nats://HOST:PORT": without secrets, so safe to show.
    bool demands_tls = false;

    std::string user;
    std::string password;
    std::string token;
    fs::path credentials;  ///< A NATS .creds file: a user's JWT and NKey seed.

    fs::path authority;  ///< The certificates to trust, in place of the system's.
    fs::path certificate;
    fs::path key;

    /// The servers, for messages.
    [[nodiscard]] std::string name() const;

    /// Takes "USER:PASSWORD", or a token.
    void set_secret(std::string_view secret);
};

/// Reads "[nats://|tls://][USER:PASSWORD@|TOKEN@]HOST[:PORT]", or several of those between commas.
/// Throws an InputError that never quotes the text, which may hold a secret.
Endpoint parse_endpoint(std::string_view urls);

}  // namespace grader::queue
