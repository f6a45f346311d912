#include "formats/package_path.h"

#include <algorithm>
#include "formats/unicode.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

/// With each part as the disk spells it, where that differs only in how accents are written.
fs::path as_on_disk(const fs::path& root, const fs::path& path) {
    std::error_code unreadable;
    if (std::ranges::all_of(path.native(), [](char byte) { return (byte & 0x80) == 0; }) ||
        fs::exists(path, unreadable))
        return path;
    fs::path found = root;
    for (fs::path part : path.lexically_relative(root)) {
        if (!fs::exists(found / part, unreadable)) {
            const std::string wanted = composed(part.native());
            for (const fs::directory_entry& entry : fs::directory_iterator(found, unreadable)) {
                if (composed(entry.path().filename().native()) == wanted) part = entry.path().filename();
            }
        }
        found /= part;
    }
    return found;
}

}  // namespace

fs::path package_path(const problem::Bounds& bounds, const std::string& name, const problem::Origin& origin) {
    const auto fail = [&](const std::string& cause, const std::string& fix) {
        throw InputError(origin.file, origin.line, "'" + name + "' " + cause, fix);
    };
    fs::path path = (bounds.root / os::replace_all(name, "\\", "/")).lexically_normal();
    if (!path.has_filename()) path = path.parent_path();
    if (!os::is_within(path, bounds.root))
        fail("leads out of the package",
             "copy it into the package and give its path from the package's top folder");
    path = as_on_disk(bounds.root, path);
    try {
        if (!bounds.hold(path))
            fail("leads out of the package by a link", problem::Bounds::fix_for_link(path));
    } catch (const fs::filesystem_error& error) {
        fail("cannot be opened: " + error.code().message(), "correct the path, its permissions or the link");
    }
    return path;
}

fs::path existing_package_path(const problem::Bounds& bounds, const std::string& name,
                               const problem::Origin& origin) {
    const fs::path path = package_path(bounds, name, origin);
    if (fs::exists(path)) return path;
    for (fs::path part = path; part != bounds.root && !fs::exists(part); part = part.parent_path()) {
        if (!fs::is_symlink(part)) continue;
        throw InputError(
            origin.file, origin.line,
            "'" + part.lexically_relative(bounds.root).string() + "' is a link to '" +
                fs::read_symlink(part).string() + "', which does not exist",
            "restore that, which may be part of a git submodule, or replace the link with a copy");
    }
    std::vector<std::string> neighbours;
    if (fs::is_directory(path.parent_path())) {
        for (const fs::path& entry : os::list_folder(path.parent_path())) {
            neighbours.push_back(entry.lexically_relative(bounds.root).string());
        }
    }
    throw InputError(origin.file, origin.line, "'" + name + "' does not exist",
                     neighbours.empty() ? "give its path from the package's top folder"
                                        : "add it, or did you mean '" + os::nearest(name, neighbours) + "'?");
}

}  // namespace grader::formats
