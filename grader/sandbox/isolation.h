#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "os/descriptor.h"
#include "os/error.h"

namespace grader::sandbox {

/// From the strongest to the weakest.
enum class Isolation { namespaces, landlock, none };

std::string to_string(Isolation isolation);
std::optional<Isolation> parse_isolation(std::string_view name);

/// The host does not allow a level, as opposed to failing in some other way.
class IsolationDenied : public JudgeError {
public:
    using JudgeError::JudgeError;
};

struct Options {
    std::optional<Isolation> isolation;  ///< Demands this level instead of the strongest.
    bool allow_none = false;
    /// The folder of the cgroup to work beneath, or "none"; empty for the one that the grader is in.
    std::string cgroup;
};

/// Something that this host does not give, and how to get it.
struct Shortfall {
    std::string cause;
    std::string fix;

    static auto fields(auto& self) { return std::tie(self.cause, self.fix); }
};

/// What is in force on this host.
struct Protections {
    Isolation isolation = Isolation::none;
    std::string mechanism;  ///< What backs the limits: "cgroup v1", "cgroup v2" or "supervisor".
    std::vector<Shortfall> shortfalls;

    static auto fields(auto& self) { return std::tie(self.isolation, self.mechanism, self.shortfalls); }
};

/// The parts of the host that every sandboxed program may read, as far as they exist.
const std::vector<fs::path>& system_paths();

}  // namespace grader::sandbox
