#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace grader {

enum class Verdict { AC, PARTIAL, WA, TLE, MLE, OLE, RE, CE, JE, SKIPPED };

std::string to_string(Verdict verdict);

/// Ignores case.
std::optional<Verdict> parse_verdict(std::string_view name);

std::vector<std::string> verdict_names();

/// Points without needless digits: "9", "12.5".
std::string format_points(double points);

}  // namespace grader
