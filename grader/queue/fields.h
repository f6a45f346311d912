#pragma once

#include <limits>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "os/units.h"
#include "problem/verdict.h"
#include "report/json.h"

namespace grader::queue {

/// The version that a message carries, unless it has something that the first release would ignore.
inline constexpr int message_version = 1;
inline constexpr int extended_version = 2;

/// A message that breaks the protocol. Reading it again will not help.
class Malformed : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A message of a later release.
class Unsupported : public Malformed {
public:
    explicit Unsupported(const std::string& unknown) : Malformed("this release does not know " + unknown) {}
};

/// An object with the version, for the caller to fill.
report::Json new_message();

/// A value in an untrusted message. Every accessor throws Malformed, naming the value's place.
class Field {
public:
    /// The whole of a message, which must be of a known version, or it throws Unsupported.
    static Field of_message(std::string_view text);

    static Field of_any_version(std::string_view text);

    [[nodiscard]] bool is_absent() const { return json_.is_null(); }
    [[nodiscard]] Field operator[](std::string_view key) const;
    [[nodiscard]] std::vector<Field> items() const;
    [[nodiscard]] std::vector<std::string> keys() const;

    [[nodiscard]] std::string text() const;
    /// Safe to print, and cut to one short line.
    [[nodiscard]] std::string label() const;
    /// Without NUL, so fit for a command line.
    [[nodiscard]] std::string word() const;
    [[nodiscard]] std::vector<std::string> words() const;
    /// A relative path that stays beneath the folder that it is used in.
    [[nodiscard]] std::string relative_path() const;
    /// A SHA-256 in lower-case hex digits.
    [[nodiscard]] std::string hash() const;
    /// False when absent.
    [[nodiscard]] bool flag() const;
    [[nodiscard]] double number(double least = std::numeric_limits<double>::lowest(),
                                double most = std::numeric_limits<double>::max()) const;
    [[nodiscard]] std::uint64_t count(std::uint64_t least = 0, std::uint64_t most = 1ULL << 53U) const;
    [[nodiscard]] Verdict verdict() const;
    /// The position of this text among `choices`.
    [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;

    /// Throws Unsupported for any other key.
    void allow_keys(const std::vector<std::string>& known) const;

    [[noreturn]] void fail(const std::string& expected) const;

private:
    Field(report::Json json, std::string place) : json_(std::move(json)), place_(std::move(place)) {}

    template <typename Read>
    auto read_as(const std::string& expected, const Read& read) const;

    report::Json json_;
    std::string place_;
};

bool is_hash(std::string_view text);

}  // namespace grader::queue
