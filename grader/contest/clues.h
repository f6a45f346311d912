#pragma once

// What the path of one handed-in file says about its problem and its author.

#include <optional>

#include "contest/inbox.h"
#include "contest/platforms.h"
#include "contest/problem_names.h"
#include "judge/toolchain/language.h"

namespace grader::contest {

enum class FileKind {
    source,
    executable,
    output,      ///< For a problem that takes outputs.
    by_product,  ///< Such as an object file, a project's settings or a test.
    unreadable,
    other,
    empty_folder,
};

/// One name on a file's path.
struct Part {
    std::string text;  ///< Without extensions and a platform's stamp; and for a file or archive, a copy mark.
    bool is_folder = false;  ///< A real one, not an archive.
    StampedName stamps;
    std::vector<Mention> mentions;
};

struct Clues {
    const InboxFile* file = nullptr;
    FileKind kind = FileKind::other;
    const judge::Language* language = nullptr;
    std::string own_name;  ///< The file's name as its author meant it: "sum.cpp" for "sum.cpp.txt".
    std::vector<Part> parts;

    /// The problem, and the part that names it.
    std::optional<Mention> mention;
    std::size_t mention_part = 0;

    /// The author; empty when the path does not tell.
    std::string person;
    std::size_t person_part = 0;
    std::string inner_name;  ///< A further name beneath the author's, which was taken not to be a person's.

    [[nodiscard]] bool is_gradable() const {
        return kind == FileKind::source || kind == FileKind::executable || kind == FileKind::output;
    }
    /// The folders down to and with this part, to tell one place from another.
    [[nodiscard]] std::string place_of(std::size_t part) const;
};

/// For each file, all but its author. Where a path names several problems, the place at which the other paths
/// name theirs decides, so a contestant may be called Max although a problem is.
std::vector<Clues> read_clues(const Inbox& inbox, const std::vector<problem::Problem>& problems,
                              const ProblemNames& names, const judge::Languages& languages);

}  // namespace grader::contest
