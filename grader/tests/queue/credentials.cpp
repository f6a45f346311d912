#include "credentials.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <memory>
#include <stdexcept>

namespace grader::testing {
namespace {

std::string in_digits(std::string_view bytes, std::string_view digits, unsigned bits) {
    std::string text;
    unsigned held = 0;
    unsigned count = 0;
    for (const char byte : bytes) {
        held = (held << 8U) | static_cast<unsigned char>(byte);
        for (count += 8; count >= bits; count -= bits)
            text += digits[(held >> (count - bits)) % digits.size()];
    }
    return count == 0 ? text : text + digits[(held << (bits - count)) % digits.size()];
}

std::string base64(std::string_view bytes) {
    return in_digits(bytes, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", 6);
}

/// Base 32, with a CRC-16 at the end.
std::string nkey_text(std::string bytes) {
    unsigned sum = 0;
    for (const char byte : bytes) {
        sum ^= static_cast<unsigned>(static_cast<unsigned char>(byte)) << 8U;
        for (int bit = 0; bit < 8; ++bit) sum = (sum << 1U) ^ ((sum & 0x8000U) != 0 ? 0x1021U : 0U);
    }
    bytes += {static_cast<char>(sum), static_cast<char>(sum >> 8U)};
    return in_digits(bytes, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", 5);
}

class Key {
public:
    /// Its public text starts with `role`: O, A or U.
    explicit Key(char role) : role_(static_cast<unsigned>(role - 'A')) {}

    [[nodiscard]] std::string name() const {
        return nkey_text(static_cast<char>(role_ << 3U) + raw(EVP_PKEY_get_raw_public_key));
    }

    [[nodiscard]] std::string seed() const {
        constexpr unsigned seed_mark = 'S' - 'A';
        return nkey_text(std::string{static_cast<char>((seed_mark << 3U) | (role_ >> 2U)),
                                     static_cast<char>(role_ << 6U)} +
                         raw(EVP_PKEY_get_raw_private_key));
    }

    [[nodiscard]] std::string token_for(const Key& subject, const std::string& claims) const {
        const std::string text =
            base64(R"({"typ":"JWT","alg":"ed25519-nkey"})") + "." +
            base64(fmt::format(R"({{"iat":1,"iss":"{}","sub":"{}","nats":{{"version":2,{}}}}})", name(),
                               subject.name(), claims));
        const std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context(EVP_MD_CTX_new(),
                                                                              EVP_MD_CTX_free);
        std::string signature(64, '\0');
        std::size_t size = signature.size();
        if (EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key_.get()) != 1 ||
            EVP_DigestSign(context.get(), reinterpret_cast<unsigned char*>(signature.data()), &size,
                           reinterpret_cast<const unsigned char*>(text.data()), text.size()) != 1)
            throw std::runtime_error("cannot sign a token");
        return text + "." + base64(signature);
    }

private:
    std::string raw(int (*part)(const EVP_PKEY*, unsigned char*, std::size_t*)) const {
        std::string bytes(32, '\0');
        std::size_t size = bytes.size();
        part(key_.get(), reinterpret_cast<unsigned char*>(bytes.data()), &size);
        return bytes;
    }

    unsigned role_;
    std::shared_ptr<EVP_PKEY> key_{EVP_PKEY_Q_keygen(nullptr, nullptr, "ED25519"), EVP_PKEY_free};
};

std::string creds_file(const std::string& token, const Key& key) {
    return fmt::format(
        "-----BEGIN NATS USER JWT-----\n{}\n------END NATS USER JWT------\n\n"
        "-----BEGIN USER NKEY SEED-----\n{}\n------END USER NKEY SEED------\n",
        token, key.seed());
}

}  // namespace

Credentials make_credentials() {
    const Key owner('O');
    const Key system('A');
    const Key account('A');
    const Key user('U');
    const std::string unlimited = R"("subs":-1,"data":-1,"payload":-1)";
    const std::string token = account.token_for(user, R"("type":"user",)" + unlimited);
    const std::string limits = unlimited + R"(,"conn":-1,"disk_storage":-1,"streams":-1,"consumer":-1)";
    return {
        fmt::format(
            "operator: {}\nsystem_account: {}\nresolver: MEMORY\nresolver_preload: {{\n{}: {}\n{}: {}\n}}\n",
            owner.token_for(owner, R"("type":"operator")"), system.name(), system.name(),
            owner.token_for(system, R"("type":"account")"), account.name(),
            owner.token_for(account, R"("type":"account","limits":{)" + limits + "}")),
        creds_file(token, user), creds_file(token, Key('U'))};
}

}  // namespace grader::testing
