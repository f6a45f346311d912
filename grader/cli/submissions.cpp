#include "cli/submissions.h"

#include <algorithm>
#include <fstream>

#include "contest/inbox.h"
#include "formats/unpack.h"
#include "judge/outputs.h"
#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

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

/// Nothing for a folder of programs.
std::optional<problem::Submission> outputs_in(const std::string& path, const contest::Inbox& inbox,
                                              const std::string& language, const problem::Problem& problem,
                                              const judge::Languages& languages, Console& console) {
    problem::Submission submission{.name = path};
    std::vector<const contest::InboxFile*> programs;
    for (const contest::InboxFile& file : inbox.files) {
        if (file.path.empty() || !file.fault.empty() || is_hidden(file.name)) continue;
        if (languages.detect(file.path) != nullptr) {
            programs.push_back(&file);
        } else {
            submission.outputs.push_back({file.name, file.path});
        }
    }
    if (fs::is_directory(path) && !programs.empty() &&
        judge::match_outputs(problem, submission.outputs).files.empty())
        return std::nullopt;
    if (submission.outputs.empty() && programs.empty())
        throw InputError(path, 0, "this holds no submission", "put the output files in it");
    const auto pass_over = [&](const contest::InboxFile& file, const std::string& reason) {
        console.note("grader: passing over " + (fs::path(path) / file.name).string() + ": " + reason);
    };
    for (const contest::InboxFile& file : inbox.files) {
        if (!file.fault.empty()) pass_over(file, file.fault);
    }
    if (std::holds_alternative<problem::OutputOnly>(problem.task) && !submission.outputs.empty()) {
        for (const contest::InboxFile* program : programs)
            pass_over(*program, "the problem takes only outputs");
        return submission;
    }
    const auto is_built = [&](const contest::InboxFile* file) {
        return languages.detect(file->path)->id == judge::binary_language;
    };
    if (!std::ranges::all_of(programs, is_built)) std::erase_if(programs, is_built);
    if (programs.size() > 1) {
        throw InputError(
            path, 0,
            "this holds several programs, such as " + programs[0]->name + " and " + programs[1]->name,
            "leave one program beside the outputs");
    }
    if (!programs.empty()) submission.program = problem::lone_source(programs.front()->path, language);
    return submission;
}

/// One of the jury's own solutions brings along its headers and modules, as it does in `validate`.
problem::Source with_declared_files(problem::Source source, const problem::Problem& problem) {
    const auto comes_with_a_main = [&](const problem::SourceFile& file) {
        return std::ranges::any_of(problem.jury_mains, [&](const auto& entry) {
            return std::ranges::count(entry.second.files, file.name, &problem::SourceFile::name) > 0;
        });
    };
    for (const problem::Solution& solution : problem.solutions) {
        const std::vector<problem::SourceFile>& files = solution.source.files;
        std::error_code missing;
        if (files.empty() || !fs::equivalent(files.front().path, source.main_file(), missing)) continue;
        if (!std::all_of(files.begin() + 1, files.end(), comes_with_a_main)) source.files = files;
        break;
    }
    return source;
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

Submissions find_submissions(const std::vector<std::string>& paths, const std::string& language,
                             const problem::Problem& problem, const judge::Languages& languages,
                             Console& console) {
    Submissions found;
    std::optional<std::size_t> loose_outputs;
    for (const std::string& path : paths) {
        std::error_code unreadable;
        const bool may_be_outputs = takes_outputs(problem.task) && fs::exists(path, unreadable);
        if (may_be_outputs && (fs::is_directory(path) || formats::is_archive(path))) {
            const contest::Inbox inbox = contest::collect_files({path});
            if (auto submission = outputs_in(path, inbox, language, problem, languages, console)) {
                found.all.push_back(std::move(*submission));
                found.storage.push_back(inbox.storage);
                continue;
            }
        } else if (may_be_outputs && language.empty() && languages.detect(path) == nullptr) {
            require_readable(path);
            const problem::SourceFile output{fs::path(path).filename(), fs::absolute(path)};
            if (!judge::match_outputs(problem, {output}).files.empty()) {
                if (!loose_outputs) {
                    loose_outputs = found.all.size();
                    found.all.push_back({.name = path});
                }
                found.all[*loose_outputs].outputs.push_back(output);
                continue;
            }
        }
        for (const problem::Source& source : find_submissions({path}, language, languages, console))
            found.all.push_back(problem::Submission::of(with_declared_files(source, problem)));
    }
    return found;
}

}  // namespace grader::cli
