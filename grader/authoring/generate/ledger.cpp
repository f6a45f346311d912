#include "authoring/generate/ledger.h"

#include "os/error.h"
#include "os/file.h"
#include "os/hash.h"
#include "os/text.h"

namespace grader::authoring {

Ledger::Ledger(const problem::Problem& problem) : path_(problem.plan_lock()) {}

Ledger Ledger::load(const problem::Problem& problem) {
    constexpr std::size_t hash_size = 64;
    Ledger ledger(problem);
    if (ledger.path_.empty() || !fs::exists(ledger.path_)) return ledger;
    int number = 0;
    for (const std::string& line : os::lines_of(os::read_text(ledger.path_, mib(64)))) {
        ++number;
        if (os::trim(line).empty() || line.starts_with('#')) continue;
        if (line.find_first_not_of("0123456789abcdef") != hash_size || line.substr(hash_size, 2) != "  ") {
            throw InputError(ledger.path_.lexically_relative(problem.root), number,
                             "this is not a hash and a file name",
                             "delete the line; after a merge, the lines of both sides may stay");
        }
        ledger.add((ledger.path_.parent_path() / os::trim(line.substr(hash_size))).lexically_normal(),
                   line.substr(0, hash_size));
    }
    return ledger;
}

bool Ledger::vouches_for(const fs::path& file) const {
    return names(file) && fs::is_regular_file(file) && hashes_.at(file).contains(os::hash_file(file));
}

void Ledger::add_all(const Ledger& other) {
    for (const auto& [file, hashes] : other.hashes_) hashes_[file].insert(hashes.begin(), hashes.end());
}

void Ledger::save() const {
    if (path_.empty()) return;
    std::string text = "# What 'grader generate' wrote. Commit this file; do not edit it.\n";
    for (const auto& [file, hashes] : hashes_) {
        for (const std::string& hash : hashes)
            text += hash + "  " + file.lexically_relative(path_.parent_path()).string() + "\n";
    }
    if (fs::is_regular_file(path_) && os::read_file(path_) == text) return;
    // A link would be written through, to wherever it leads.
    if (fs::is_symlink(path_)) fs::remove(path_);
    os::write_file_atomically(path_, text);
}

}  // namespace grader::authoring
