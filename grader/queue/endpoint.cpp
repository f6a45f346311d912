#include "queue/endpoint.h"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "os/error.h"
#include "os/text.h"

namespace grader::queue {
namespace {

constexpr std::size_t none = std::string_view::npos;

[[noreturn]] void refuse(const std::string& cause) {
    throw InputError("", 0, "the queue's URL " + cause,
                     "write it like nats://HOST:4222 or tls://HOST:4222, with commas between servers; in a "
                     "password, write a comma as %2C and a percent sign as %25");
}

std::string percent_decoded(std::string_view text) {
    std::string decoded;
    for (std::size_t percent = text.find('%'); percent != none; percent = text.find('%')) {
        const std::string digits(text.substr(percent + 1, 2));
        unsigned char byte = 0;
        const char* const end = std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr;
        if (end - digits.data() != 2 || byte == 0) refuse("has a percent sign that starts no escape");
        decoded.append(text.substr(0, percent)).push_back(static_cast<char>(byte));
        text.remove_prefix(percent + 3);
    }
    return decoded.append(text);
}

bool consists_of_letters_digits_and(std::string_view text, std::string_view others) {
    return !text.empty() && std::ranges::all_of(text, [&](char character) {
        return std::isalnum(static_cast<unsigned char>(character)) != 0 || others.find(character) != none;
    });
}

std::string host_and_port(std::string_view text) {
    if (text.ends_with('/')) text.remove_suffix(1);
    const std::size_t colon = text.ends_with(']') ? none : text.rfind(':');
    const std::string_view host = text.substr(0, colon);
    const bool is_ipv6 = host.starts_with('[') && host.ends_with(']');
    if (!consists_of_letters_digits_and(host, is_ipv6 ? "[]:." : "-._")) refuse("names no valid host");
    const std::int64_t port = colon == none ? 4222 : os::parse_integer(text.substr(colon + 1)).value_or(0);
    if (port < 1 || port > 65535) refuse("has no valid port");
    return std::string(host) + ":" + std::to_string(port);
}

}  // namespace

std::string Endpoint::name() const {
    return os::join(servers, ",");
}

void Endpoint::set_secret(std::string_view secret) {
    const std::size_t colon = secret.find(':');
    token = colon == none ? secret : "";
    user = colon == none ? "" : secret.substr(0, colon);
    password = colon == none ? "" : secret.substr(colon + 1);
}

Endpoint parse_endpoint(std::string_view urls) {
    Endpoint endpoint;
    for (const std::string& piece : os::split(urls, ",")) {
        std::string_view url = os::trim(piece);
        const std::size_t scheme_end = url.find("://");
        const std::string scheme = scheme_end == none ? "nats" : os::lower_case(url.substr(0, scheme_end));
        if (scheme != "nats" && scheme != "tls") refuse("starts with neither nats:// nor tls://");
        if (scheme_end != none) url.remove_prefix(scheme_end + 3);
        endpoint.demands_tls = endpoint.demands_tls || scheme == "tls";

        if (const std::size_t at = url.rfind('@'); at != none) {
            // Otherwise the start of the password would pass for a server, and be shown.
            if (scheme_end == none && !endpoint.servers.empty()) refuse("has a comma in its password");
            endpoint.set_secret(url.substr(0, at));
            for (std::string* part : {&endpoint.user, &endpoint.password, &endpoint.token})
                *part = percent_decoded(*part);
            url.remove_prefix(at + 1);
        }
        endpoint.servers.push_back(scheme + "://" + host_and_port(url));
    }
    if (endpoint.servers.empty()) refuse("is empty");
    return endpoint;
}

}  // namespace grader::queue
