#include "formats/open.h"

#include <algorithm>

#include "formats/table.h"
#include "formats/unpack.h"
#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using problem::Problem;

/// The format of the package whose description lies in this folder, or null.
const Format* format_in(const fs::path& folder) {
    std::error_code unreadable;
    for (const Format& format : all_formats()) {
        const auto is_there = [&](const std::string& marker) {
            return fs::exists(folder / marker, unreadable);
        };
        if (std::ranges::any_of(format.markers, is_there) &&
            (format.recognises == nullptr || format.recognises(folder)))
            return &format;
    }
    return nullptr;
}

bool is_marker(const fs::path& name) {
    return std::ranges::any_of(all_formats(), [&](const Format& format) {
        return std::ranges::count(format.markers, name.string()) > 0;
    });
}

/// The folder itself, or the one package in it: zips often wrap theirs in a folder or two.
fs::path package_within(const fs::path& folder, int levels = 2) {
    if (format_in(folder) != nullptr) return folder;
    std::vector<fs::path> folders = os::list_folder(folder);
    std::erase_if(folders, [](const fs::path& entry) {
        return !fs::is_directory(fs::symlink_status(entry)) || entry.filename().string().starts_with('.');
    });
    if (folders.size() == 1 && levels > 0) return package_within(folders.front(), levels - 1);
    std::vector<std::string> packages;
    for (const fs::path& entry : folders) {
        if (format_in(entry) != nullptr) packages.push_back(entry.filename());
    }
    if (packages.size() == 1) return folder / packages.front();
    if (packages.empty()) return {};
    throw InputError(folder, 0, "this holds several problems: " + os::excerpt(os::join(packages, ", "), 300),
                     "name the folder of one of them");
}

Problem read_folder(const fs::path& folder, std::optional<Bytes> received) {
    const fs::path root = package_within(folder);
    if (root.empty()) {
        throw InputError(folder, 0,
                         "this is not a package: it has no problem.yaml, problem.xml, task.yaml, init.yml or "
                         "domjudge-problem.ini",
                         "name the package's top folder, or make one with 'grader init DIR'");
    }
    Import import(root, received);
    format_in(root)->read(import);
    return std::move(import.problem());
}

Problem read_zip(const fs::path& archive) {
    const auto temporary = std::make_shared<os::ClaimedFolder>();
    // Under the archive's own name, which is the title of a problem that has no other.
    const std::string stem = archive.stem();
    const fs::path folder = temporary->path() / (stem.starts_with('.') ? "package" : stem);
    const Bytes size(fs::file_size(archive));
    unpack_zip(archive, folder, size);
    try {
        Problem problem = read_folder(folder, size);
        problem.storage.push_back(temporary);
        return problem;
    } catch (const InputError& error) {
        std::vector<Diagnostic> diagnostics = error.diagnostics();
        for (Diagnostic& diagnostic : diagnostics)
            diagnostic.file = os::replace_all(diagnostic.file, folder.string(), archive.string());
        throw InputError(std::move(diagnostics));
    }
}

Problem read_path(const fs::path& path) {
    try {
        if (!fs::exists(path)) throw InputError(path, 0, "there is no such package", "check the path");
        if (fs::is_directory(path)) return read_folder(fs::canonical(path), std::nullopt);
        if (is_zip(path)) return read_zip(path);
        if (is_marker(path.filename()))
            return read_folder(fs::canonical(fs::absolute(path).parent_path()), std::nullopt);
    } catch (const fs::filesystem_error& error) {
        throw InputError(error.path1(), 0, "this cannot be read: " + error.code().message(),
                         "correct its permissions, or the link");
    }
    throw InputError(path, 0, "this is neither a folder nor a zip archive",
                     "name the package's top folder; unpack other kinds of archive first");
}

}  // namespace

fs::path find_package(const fs::path& start) {
    fs::path other;
    for (fs::path folder = fs::absolute(start);; folder = folder.parent_path()) {
        std::error_code unreadable;
        if (fs::exists(folder / "problem.yaml", unreadable)) return folder;
        if (other.empty() && format_in(folder) != nullptr) other = folder;
        if (!folder.has_relative_path()) break;
    }
    if (!other.empty()) return other;
    throw InputError(start, 0, "there is no problem.yaml in this folder or above it",
                     "name the package with --package PATH, or make one with 'grader init DIR'");
}

Problem open_package(const fs::path& path, const GivenLimits& limits) {
    Problem problem = read_path(path);
    if (limits.memory) problem.limits.memory = *limits.memory;
    if (limits.time) {
        problem.limits.time = *limits.time;
        problem.pending.time_limit.reset();
    }
    return problem;
}

}  // namespace grader::formats
