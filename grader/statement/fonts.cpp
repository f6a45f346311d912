#include "statement/fonts.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <map>

#include "os/error.h"
#include "os/text.h"

namespace grader::statement {
namespace {

struct Range {
    std::uint32_t first = 0;
    std::uint32_t last = 0;
};

template <std::size_t Count>
bool is_among(std::uint32_t letter, const std::array<Range, Count>& ranges) {
    return std::ranges::any_of(ranges,
                               [&](Range range) { return range.first <= letter && letter <= range.last; });
}

/// Spaces and marks of direction need no font, and KaTeX brings the one for its private letters.
constexpr std::array<Range, 7> needing_none{{{0, 0xA0},
                                             {0x61C, 0x61C},
                                             {0x2000, 0x200F},
                                             {0x2028, 0x202F},
                                             {0x205F, 0x206F},
                                             {0xE000, 0xE020},
                                             {0xFE00, 0xFEFF}}};
constexpr std::array<Range, 5> east_asian{
    {{0x1100, 0x11FF}, {0x2E80, 0xA4CF}, {0xAC00, 0xD7FF}, {0xF900, 0xFFEF}, {0x20000, 0x3FFFF}}};
constexpr std::array<Range, 2> emoji{{{0x2600, 0x27BF}, {0x1F000, 0x1FAFF}}};

/// The letters that need a font, by their numbers.
std::map<std::uint32_t, std::string_view> letters_of(std::string_view text) {
    std::map<std::uint32_t, std::string_view> letters;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const auto first = static_cast<unsigned char>(text[at]);
        const auto length = static_cast<std::size_t>(std::countl_one(first));
        if (length < 2) continue;
        std::uint32_t number = first & (0x7FU >> length);
        for (const char byte : text.substr(at + 1, length - 1))
            number = (number << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
        if (!is_among(number, needing_none)) letters[number] = text.substr(at, length);
    }
    return letters;
}

const char* package_for(std::uint32_t letter) {
    if (is_among(letter, east_asian)) return "fonts-noto-cjk";
    return is_among(letter, emoji) ? "fonts-noto-color-emoji" : "fonts-noto-core";
}

}  // namespace

void require_fonts(std::string_view html, const std::string& name, const Converters& converters) {
    std::map<std::uint32_t, std::string_view> missing = letters_of(html);
    const std::vector<std::string> ranges = os::split(
        converters.run("fontconfig", {"fc-list", "--format=%{charset}\n", ":scalable=true"}).output);
    if (ranges.empty())
        throw JudgeError("no font is installed\n  fix: apt-get install fonts-dejavu-core fonts-noto-core");
    for (const std::string& range : ranges) {
        const auto number_at = [&](std::size_t start) {
            return static_cast<std::uint32_t>(std::stoul(range.substr(start), nullptr, 16));
        };
        // A single letter has no dash, and npos + 1 is 0.
        missing.erase(missing.lower_bound(number_at(0)), missing.upper_bound(number_at(range.find('-') + 1)));
    }
    if (missing.empty()) return;
    std::vector<std::string> packages;
    for (const auto& [number, letter] : missing) {
        if (std::ranges::count(packages, package_for(number)) == 0)
            packages.emplace_back(package_for(number));
    }
    const auto& [number, letter] = *missing.rbegin();
    throw JudgeError(
        fmt::format("{} has {} that no installed font has, such as {} (U+{:04X})\n  fix: apt-get install {}",
                    name, missing.size() == 1 ? "a character" : fmt::format("{} characters", missing.size()),
                    letter, number, os::join(packages, " ")));
}

}  // namespace grader::statement
