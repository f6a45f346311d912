#pragma once

#include <map>
#include <set>
#include <string>

#include "problem/problem.h"

namespace grader::authoring {

/// The hashes of the files that `generate` wrote, kept beside the plan in the format of sha256sum. It is how
/// a file that is merely out of date is told from one that a person made or edited.
class Ledger {
public:
    /// Empty; for a problem without a plan, it is never saved.
    explicit Ledger(const problem::Problem& problem);
    /// Throws InputError.
    static Ledger load(const problem::Problem& problem);

    [[nodiscard]] bool names(const fs::path& file) const { return hashes_.contains(file); }
    /// Whether the file is as `generate` left it.
    [[nodiscard]] bool vouches_for(const fs::path& file) const;

    void add(const fs::path& file, const std::string& hash) { hashes_[file].insert(hash); }
    void add_all(const Ledger& other);
    /// Leaves the file alone when it would not change.
    void save() const;

private:
    fs::path path_;
    std::map<fs::path, std::set<std::string>> hashes_;
};

/// Added to the name of a hand-edited file that `generate` moves out of its way.
inline constexpr std::string_view set_aside_suffix = ".edited";

}  // namespace grader::authoring
