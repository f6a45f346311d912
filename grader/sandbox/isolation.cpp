#include "sandbox/isolation.h"

#include <algorithm>
#include <array>

namespace grader::sandbox {
namespace {

constexpr auto names = std::to_array<std::string_view>({"namespaces", "landlock", "none"});

}  // namespace

std::string to_string(Isolation isolation) {
    return std::string(names.at(static_cast<std::size_t>(isolation)));
}

std::optional<Isolation> parse_isolation(std::string_view name) {
    const auto* const found = std::ranges::find(names, name);
    if (found == names.end()) return std::nullopt;
    return static_cast<Isolation>(found - names.begin());
}

const std::vector<fs::path>& system_paths() {
    // Not all of /usr: containers keep applications, and so packages, in /usr/src and /usr/local/src.
    static const std::vector<fs::path> paths = [] {
        std::vector<fs::path> existing{"/bin",
                                       "/lib",
                                       "/lib32",
                                       "/lib64",
                                       "/usr/bin",
                                       "/usr/include",
                                       "/usr/lib",
                                       "/usr/lib32",
                                       "/usr/lib64",
                                       "/usr/libexec",
                                       "/usr/share",
                                       "/usr/local/bin",
                                       "/usr/local/include",
                                       "/usr/local/lib",
                                       "/usr/local/lib64",
                                       "/usr/local/libexec",
                                       "/etc/alternatives",
                                       "/etc/ld.so.cache"};
        std::erase_if(existing, [](const fs::path& path) { return !fs::exists(path); });
        return existing;
    }();
    return paths;
}

}  // namespace grader::sandbox
