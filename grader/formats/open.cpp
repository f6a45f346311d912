#include "formats/open.h"

#include "formats/native/read.h"
#include "os/error.h"

namespace grader::formats {

fs::path find_package(const fs::path& start) {
    for (fs::path folder = fs::absolute(start);; folder = folder.parent_path()) {
        if (fs::exists(folder / "problem.yaml")) return folder;
        if (!folder.has_relative_path()) break;
    }
    throw InputError(start, 0, "there is no problem.yaml in this folder or above it",
                     "name the package with --package PATH, or make one with 'grader init DIR'");
}

problem::Problem open_package(const fs::path& path) {
    if (!fs::exists(path)) throw InputError(path, 0, "there is no such package", "check the path");
    return read_native(
        fs::canonical(path.filename() == "problem.yaml" ? fs::absolute(path).parent_path() : path));
}

}  // namespace grader::formats
