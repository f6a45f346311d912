// Files keep their paths where they can, so that includes, plans and figures still resolve.

#include <algorithm>

#include "formats/native/write_parts.h"
#include "formats/writing/publish.h"
#include "os/file.h"
#include "os/text.h"
#include "problem/bounds.h"
#include "problem/yaml.h"

namespace grader::formats::native_writing {
namespace {

using problem::SourceFile;
using problem::yaml_quote;

}  // namespace

std::string flow_map(const Words& entries) {
    return "{" + os::join(entries, ", ") + "}";
}

std::string own_path(const Draft& draft, const fs::path& file) {
    const std::string path = file.lexically_relative(draft.problem.root);
    return os::is_within(file, draft.problem.root) && path != "problem.yaml" && path != manifest_name ? path
                                                                                                      : "";
}

std::string add_document(Draft& draft, const fs::path& file) {
    const std::string path = own_path(draft, file).empty()
                                 ? draft.unused_path("statement/" + file.stem().string(), file.extension())
                                 : own_path(draft, file);
    draft.add_copy(path, file);
    for (const fs::path& named : files_named_in(draft.problem, file)) {
        for (const SourceFile& part :
             problem::package_source(problem::Bounds(draft.problem.root, draft.problem.trusted), named)
                 .files) {
            if (!own_path(draft, part.path).empty())
                draft.add(own_path(draft, part.path), copy_with_mode(part.path));
        }
    }
    return yaml_quote(path);
}

std::string add_named_files(Draft& draft, const std::vector<SourceFile>& files, const std::string& stem) {
    const bool stays = std::ranges::all_of(files, [&](const SourceFile& file) {
        return !own_path(draft, file.path).empty() && file.path.filename() == file.name;
    });
    const std::string folder = draft.unused_path(stem, "");
    Words paths;
    for (const SourceFile& file : files)
        draft.add(paths.emplace_back(stays ? own_path(draft, file.path) : folder + "/" + file.name),
                  copy_with_mode(file.path));
    return stays ? yaml_list(paths) : yaml_quote(folder);
}

Words add_files(Draft& draft, const std::vector<SourceFile>& files, const std::string& name) {
    const bool stays = std::ranges::all_of(files, [&](const SourceFile& file) {
        const std::string path = file.path;
        const std::string first = files[0].path;
        return !own_path(draft, file.path).empty() && path.ends_with("/" + file.name) &&
               first.ends_with(files[0].name) &&
               path.substr(0, path.size() - file.name.size()) ==
                   first.substr(0, first.size() - files[0].name.size());
    });
    const std::string folder =
        draft.unused_path("programs/" + safe_name(fs::path(name).stem().string(), "program"), "");
    Words paths;
    for (const SourceFile& file : files) {
        const std::string path = stays ? own_path(draft, file.path) : folder + "/" + file.name;
        draft.add(path, copy_with_mode(file.path));
        if (!file.is_included || file.name.ends_with(".py") || file.name.ends_with(".pas"))
            paths.push_back(path);
    }
    return paths;
}

Words source_keys(Draft& draft, const problem::Source& source, std::string* path) {
    const Words paths = add_files(draft, source.files, source.name);
    Words keys{"file: " + yaml_quote(paths.front())};
    if (paths.size() > 1) keys.push_back("extra_files: " + yaml_list({paths.begin() + 1, paths.end()}));
    if (!source.language.empty()) keys.push_back("language: " + yaml_quote(source.language));
    if (path != nullptr && paths.size() == 1) *path = paths.front();
    return keys;
}

}  // namespace grader::formats::native_writing
