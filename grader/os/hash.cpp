#include "os/hash.h"

#include <fmt/core.h>
#include <openssl/evp.h>

#include <array>
#include <memory>

#include "os/error.h"

namespace grader::os {
namespace {

class Sha256 {
public:
    Sha256() { require(context_ && EVP_DigestInit_ex(context_.get(), EVP_sha256(), nullptr) == 1); }

    void add(std::string_view bytes) {
        require(EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()) == 1);
    }

    std::string finish() {
        std::array<unsigned char, 32> digest{};
        require(EVP_DigestFinal_ex(context_.get(), digest.data(), nullptr) == 1);
        std::string hex;
        for (const unsigned char byte : digest) hex += fmt::format("{:02x}", byte);
        return hex;
    }

private:
    static void require(bool succeeded) {
        if (!succeeded) throw JudgeError("OpenSSL cannot compute SHA-256");
    }

    std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)> context_{EVP_MD_CTX_new(), EVP_MD_CTX_free};
};

}  // namespace

std::string hash_bytes(std::string_view bytes) {
    Sha256 hash;
    hash.add(bytes);
    return hash.finish();
}

std::string hash_file(const fs::path& path) {
    const Descriptor file = Descriptor::open_to_read(path);
    Sha256 hash;
    std::vector<char> buffer(kib(64).count());
    while (const std::size_t count = file.read_some(buffer)) hash.add({buffer.data(), count});
    return hash.finish();
}

std::string hash_parts(const std::vector<std::string>& parts) {
    Sha256 hash;
    for (const std::string& part : parts) {
        hash.add(std::to_string(part.size()) + ":");
        hash.add(part);
    }
    return hash.finish();
}

}  // namespace grader::os
