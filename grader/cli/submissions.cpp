#include "cli/submissions.h"

#include <algorithm>
#include <fstream>

#include "os/error.h"
#include "os/file.h"

namespace grader::cli {
namespace {

bool is_hidden(const fs::path& relative) {
    return std::ranges::any_of(relative, [](const fs::path& part) { return part.string().starts_with('.'); });
}

void require_readable(const fs::path& file) {
    std::error_code error;
    const fs::file_status status = fs::status(file, error);
    if (!fs::exists(status)) throw InputError(file, 0, "there is no such submission", "check the path");
    if (!fs::is_regular_file(status))
        throw InputError(file, 0, "this is not a regular file", "save the source in one");
    if (!std::ifstream(file))
        throw InputError(file, 0, "the submission cannot be read", "check its permissions");
}

std::vector<fs::path> files_in(const fs::path& folder, const judge::Language* only,
                               const judge::Languages& languages, Console& console) {
    std::vector<fs::path> files;
    for (const fs::path& name : os::list_files(folder)) {
        const fs::path file = folder / name;
        if (is_hidden(name)) continue;
        // A contestant's link could name the jury's solution, or an answer for the compiler to quote.
        if (fs::is_symlink(file) && !os::is_within(fs::canonical(file), fs::canonical(folder))) {
            console.note("grader: passing over " + file.string() + ": it is a link that leaves the folder");
            continue;
        }
        require_readable(file);
        const judge::Language* detected = languages.detect(file);
        if (only != nullptr ? only->has_extension_of(file) || detected == only : detected != nullptr) {
            files.push_back(file);
        } else {
            console.note("grader: passing over " + file.string() + ": " +
                         (only != nullptr ? "it is not " + only->name : "unknown language"));
        }
    }
    if (files.empty())
        throw InputError(folder, 0, "this folder holds no submission",
                         "put source files or executables in it");
    return files;
}

}  // namespace

std::vector<problem::Source> find_submissions(const std::vector<std::string>& paths,
                                              const std::string& language, const judge::Languages& languages,
                                              Console& console) {
    std::vector<problem::Source> sources;
    for (const fs::path path : paths) {
        const judge::Language* only =
            language.empty() ? nullptr : &languages.of(problem::lone_source(path, language));
        std::error_code unreadable;
        const bool is_folder = fs::is_directory(path, unreadable);
        if (!is_folder) require_readable(path);
        for (const fs::path& file :
             is_folder ? files_in(path, only, languages, console) : std::vector{path}) {
            sources.push_back(problem::lone_source(file, language));
        }
    }
    return sources;
}

}  // namespace grader::cli
