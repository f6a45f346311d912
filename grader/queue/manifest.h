#pragma once

// A package as it travels: the part of the problem model that grading reads, with hashes for its files.
// So workers need not know its format, and get no statement, and no solution unless something is pending.

#include <functional>
#include <map>
#include <set>
#include <string>

#include "problem/problem.h"

namespace grader::queue {

inline constexpr Bytes largest_manifest = mib(64);
inline constexpr Bytes largest_package = gib(64);

struct Manifest {
    std::string text;                       ///< Equal for packages that grade alike, wherever they lie.
    std::map<std::string, fs::path> files;  ///< By hash.
    std::set<std::string> features;         ///< What it needs that the first release lacks.
    bool infers_time_limit = false;
    std::vector<std::shared_ptr<const void>> storage;  ///< Keeps the files in place.
};

/// Reads every file to hash it. Throws InputError for a package that is too large to travel.
Manifest describe_package(const problem::Problem& problem);

/// Puts the file with this hash, of at most this size, at a path whose folder may not exist yet.
using PlaceFile = std::function<void(const std::string& hash, Bytes size, const fs::path& target)>;

/// Rebuilds the model with its files beneath `root`. The whole text is checked before the first file is
/// asked for. Throws Malformed, or Unsupported.
problem::Problem rebuild_package(std::string_view text, const fs::path& root, const PlaceFile& place);

}  // namespace grader::queue
