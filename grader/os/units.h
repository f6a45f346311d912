#pragma once

#include <chrono>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace grader {

using Duration = std::chrono::microseconds;

/// An amount of memory or data.
class Bytes {
public:
    constexpr Bytes() = default;
    constexpr explicit Bytes(std::uint64_t count) : count_(count) {}

    [[nodiscard]] constexpr std::uint64_t count() const { return count_; }
    [[nodiscard]] constexpr std::uint64_t whole_kib() const { return count_ >> 10U; }
    [[nodiscard]] constexpr std::uint64_t whole_mib() const { return count_ >> 20U; }

    constexpr auto operator<=>(const Bytes&) const = default;
    constexpr Bytes operator+(Bytes other) const { return Bytes(count_ + other.count_); }
    /// Stops at zero.
    constexpr Bytes operator-(Bytes other) const {
        return Bytes(count_ > other.count_ ? count_ - other.count_ : 0);
    }
    constexpr Bytes& operator+=(Bytes other) { return *this = *this + other; }

private:
    std::uint64_t count_ = 0;
};

constexpr Bytes kib(std::uint64_t count) {
    return Bytes(count << 10U);
}
constexpr Bytes mib(std::uint64_t count) {
    return Bytes(count << 20U);
}
constexpr Bytes gib(std::uint64_t count) {
    return Bytes(count << 30U);
}

constexpr std::int64_t whole_ms(Duration duration) {
    return std::chrono::round<std::chrono::milliseconds>(duration).count();
}
constexpr double in_seconds(Duration duration) {
    return std::chrono::duration<double>(duration).count();
}
constexpr Duration from_seconds(double seconds) {
    return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}

/// Reads "3s", "1.5 s" or "500ms", from 1 ms to a day. The unit is required.
std::optional<Duration> parse_duration(std::string_view text);

/// Reads "256MiB", "1.5 GiB", "64KiB" or "100B", from 1 B to 1 TiB. The unit is required.
/// As in contest statements, KB, MB and GB mean the same as KiB, MiB and GiB.
std::optional<Bytes> parse_bytes(std::string_view text);

/// For people, rounded: "12 ms", "1.25 s", "1.5 MiB".
std::string to_string(Duration duration);
std::string to_string(Bytes bytes);

}  // namespace grader
