#include "contest/helpers.h"

#include <algorithm>
#include <set>

#include "os/file.h"
#include "os/text.h"

namespace grader::contest {
namespace {

constexpr Bytes scanned_size = mib(1);
constexpr std::size_t most_helpers = 200;
constexpr std::string_view punctuation = " \t\r\n\"'`.,;:/\\()[]{}<>=&*!?+-";

/// What one source says of other files.
struct References {
    std::set<std::string> included;  ///< Paths, as written.
    std::set<std::string> modules;
    bool has_main = false;
};

References references_of(const Clues& file, const judge::Language& language) {
    References found;
    for (const std::string& line :
         os::lines_of(os::decode_text(os::read_file(file.file->path, scanned_size)))) {
        std::vector<std::string> words = os::split(line.substr(0, line.find("//")), punctuation);
        found.has_main = found.has_main || std::ranges::count(words, "main") > 0;
        if (words.empty()) continue;
        const std::vector<std::string> quoted = os::split(line, "\"");
        if (words.front().starts_with('#') && line.find("include") != std::string::npos &&
            quoted.size() > 1) {
            found.included.insert(fs::path(quoted[1]).lexically_normal().string());
            found.modules.insert(fs::path(quoted[1]).stem().string());
            continue;
        }
        if (words.front() == "from") words.resize(std::min<std::size_t>(words.size(), 2));
        const std::set<std::string> openers{"import", "from", "mod", "uses"};
        const bool imports =
            openers.contains(os::lower_case(words.front())) || std::ranges::count(words, "require") > 0;
        if (imports || language.named_by_class) found.modules.insert(words.begin(), words.end());
    }
    return found;
}

/// Its path from the main file's folder; empty when it lies elsewhere.
fs::path name_beside(const Clues& main, const Clues& file) {
    const fs::path folder = main.file->path.parent_path();
    if (&file == &main || !file.file->fault.empty() || !os::is_within(file.file->path, folder)) return {};
    return file.file->path.parent_path().lexically_relative(folder) / file.own_name;
}

bool names_another_problem(const Clues& main, const Clues& file) {
    return file.mention && main.mention && file.mention->problem != main.mention->problem;
}

}  // namespace

std::vector<Helper> helpers_of(const Clues& main, const std::vector<const Clues*>& files,
                               bool has_jury_main) {
    std::vector<Helper> candidates;
    for (const Clues* file : files) {
        const fs::path name = name_beside(main, *file).lexically_normal();
        if (!name.empty() && !names_another_problem(main, *file)) candidates.push_back({file, name.string()});
    }
    if (candidates.empty() || main.kind != FileKind::source) return {};

    const judge::Language& language = *main.language;
    const bool is_linked = language.hello.find("main") != std::string::npos;
    std::vector<Helper> helpers;
    for (std::size_t next = 0; next <= helpers.size() && helpers.size() < most_helpers; ++next) {
        const References references = references_of(next == 0 ? main : *helpers[next - 1].file, language);
        const fs::path folder = next == 0 ? fs::path() : fs::path(helpers[next - 1].name).parent_path();
        std::erase_if(candidates, [&](Helper candidate) {
            const fs::path name = candidate.name;
            candidate.is_included =
                references.included.contains(name.lexically_relative(folder.empty() ? "." : folder).string());
            // The files of a Go package see each other without a word.
            const bool is_named = references.modules.contains(name.stem().string()) ||
                                  references.modules.contains(name.begin()->string()) || language.id == "go";
            const bool is_module =
                is_named && candidate.file->language == &language &&
                (!is_linked || (!has_jury_main && !references_of(*candidate.file, language).has_main));
            if (candidate.is_included || is_module) helpers.push_back(candidate);
            return candidate.is_included || is_module;
        });
    }
    return helpers;
}

}  // namespace grader::contest
