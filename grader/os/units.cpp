#include "os/units.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "os/text.h"

namespace grader {
namespace {

using Unit = std::pair<std::string_view, double>;

std::optional<double> parse_quantity(std::string_view text, std::span<const Unit> units) {
    text = os::trim(text);
    const std::size_t unit_start = text.find_first_not_of("0123456789.");
    if (unit_start == std::string_view::npos) return std::nullopt;
    const std::optional<double> number = os::parse_real(text.substr(0, unit_start));
    const std::string unit = os::lower_case(os::trim(text.substr(unit_start)));
    for (const auto& [name, factor] : units) {
        if (number && name == unit) return *number * factor;
    }
    return std::nullopt;
}

}  // namespace

std::optional<Duration> parse_duration(std::string_view text) {
    static constexpr auto units = std::to_array<Unit>({{"ms", 1e-3}, {"s", 1}, {"sec", 1}, {"min", 60}});
    const std::optional<double> seconds = parse_quantity(text, units);
    if (!seconds || *seconds < 1e-3 || *seconds > 24 * 3600) return std::nullopt;
    return from_seconds(*seconds);
}

std::optional<Bytes> parse_bytes(std::string_view text) {
    static constexpr auto units = std::to_array<Unit>({
        {"b", 1},
        {"kib", 0x1p10},
        {"kb", 0x1p10},
        {"mib", 0x1p20},
        {"mb", 0x1p20},
        {"gib", 0x1p30},
        {"gb", 0x1p30},
    });
    const std::optional<double> count = parse_quantity(text, units);
    if (!count || *count < 1 || *count > 0x1p40) return std::nullopt;
    return Bytes(static_cast<std::uint64_t>(std::llround(*count)));
}

std::string to_string(Duration duration) {
    const std::int64_t ms = whole_ms(duration);
    if (ms < 1000) return fmt::format("{} ms", ms);
    if (ms % 1000 == 0) return fmt::format("{} s", ms / 1000);
    return fmt::format("{:.2f} s", in_seconds(duration));
}

std::string to_string(Bytes bytes) {
    if (bytes < kib(1)) return fmt::format("{} B", bytes.count());
    if (bytes < mib(1)) return fmt::format("{} KiB", bytes.whole_kib());
    if (bytes == mib(bytes.whole_mib())) return fmt::format("{} MiB", bytes.whole_mib());
    return fmt::format("{:.1f} MiB", static_cast<double>(bytes.count()) / 0x1p20);
}

}  // namespace grader
