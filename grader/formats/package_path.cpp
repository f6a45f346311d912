#include "formats/package_path.h"

#include "os/file.h"
#include "os/text.h"

namespace grader::formats {

fs::path package_path(const fs::path& root, const std::string& name, const problem::Origin& origin) {
    fs::path path = (root / os::replace_all(name, "\\", "/")).lexically_normal();
    if (!path.has_filename()) path = path.parent_path();
    std::error_code unresolved;
    const fs::path real = fs::weakly_canonical(path, unresolved);
    if (unresolved) {
        throw InputError(origin.file, origin.line, "'" + name + "' cannot be opened: " + unresolved.message(),
                         "correct the path, its permissions or the link");
    }
    if (!os::is_within(path, root) || !os::is_within(real, fs::canonical(root))) {
        throw InputError(origin.file, origin.line, "'" + name + "' leads out of the package",
                         "copy it into the package and give its path from the package's top folder");
    }
    return path;
}

fs::path existing_package_path(const fs::path& root, const std::string& name, const problem::Origin& origin) {
    const fs::path path = package_path(root, name, origin);
    if (fs::exists(path)) return path;
    std::vector<std::string> neighbours;
    if (fs::is_directory(path.parent_path())) {
        for (const fs::path& entry : os::list_folder(path.parent_path())) {
            neighbours.push_back(entry.lexically_relative(root).string());
        }
    }
    throw InputError(origin.file, origin.line, "'" + name + "' does not exist",
                     neighbours.empty() ? "give its path from the package's top folder"
                                        : "add it, or did you mean '" + os::nearest(name, neighbours) + "'?");
}

}  // namespace grader::formats
