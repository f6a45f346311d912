#include "problem/verdict.h"

#include <fmt/core.h>

#include <array>

#include "os/text.h"

namespace grader {
namespace {

constexpr auto names = std::to_array<std::string_view>(
    {"AC", "PARTIAL", "WA", "TLE", "MLE", "OLE", "RE", "CE", "JE", "SKIPPED"});

}  // namespace

std::string to_string(Verdict verdict) {
    return std::string(names.at(static_cast<std::size_t>(verdict)));
}

std::optional<Verdict> parse_verdict(std::string_view name) {
    for (std::size_t index = 0; index < names.size(); ++index) {
        if (os::lower_case(names.at(index)) == os::lower_case(name)) return static_cast<Verdict>(index);
    }
    return std::nullopt;
}

std::vector<std::string> verdict_names() {
    return {names.begin(), names.end()};
}

std::string format_points(double points) {
    std::string text = fmt::format("{:.6f}", points);
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    return text;
}

}  // namespace grader
