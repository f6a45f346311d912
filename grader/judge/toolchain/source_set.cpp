#include "judge/toolchain/source_set.h"

#include <algorithm>

#include "judge/toolchain/source_text.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::judge {
namespace {

std::string read_within(const fs::path& path, Bytes most) {
    if (Bytes(fs::file_size(path)) > most) {
        throw Unbuildable(path.filename().string() + " is larger than the limit of " + to_string(most));
    }
    return os::read_file(path);
}

void require_runnable_here(const std::string& executable) {
    if (executable.starts_with("#!")) return;
    // The magic number, word size and byte order, then the machine.
    const auto kind = [](const std::string& elf) {
        return elf.size() < 20 ? "" : elf.substr(0, 6) + elf.substr(18, 2);
    };
    if (kind(executable) != kind(os::read_file("/proc/self/exe", Bytes(20)))) {
        throw Unbuildable("this is not an executable for this host's processor and word size");
    }
}

bool is_text_for_compiler(const problem::SourceFile& file, const Language& language) {
    const std::string extension = os::lower_case(file.path.extension().string());
    return file.is_included || language.has_extension_of(file.path) || extension == ".h" ||
           extension == ".hpp";
}

SourceSet::File load(const problem::SourceFile& file, const Language& language, bool is_main) {
    if (language.id == binary_language) {
        SourceSet::File loaded{file.name, read_within(file.path, largest_executable)};
        if (is_main) require_runnable_here(loaded.content);
        return loaded;
    }
    SourceSet::File loaded{file.name, read_within(file.path, largest_source)};
    if (is_main || is_text_for_compiler(file, language)) loaded.content = os::decode_text(loaded.content);
    loaded.is_compiled = is_main || (!file.is_included && language.has_extension_of(file.path));
    return loaded;
}

/// The main file first: the first one in the language, or simply the first.
std::vector<SourceSet::File> load_all(std::vector<problem::SourceFile> files, const Language& language) {
    const auto main = std::ranges::find_if(files, [&](const problem::SourceFile& file) {
        return !file.is_included && language.has_extension_of(file.path);
    });
    if (main != files.end()) std::rotate(files.begin(), main, main + 1);
    std::vector<SourceSet::File> loaded;
    for (const problem::SourceFile& file : files) loaded.push_back(load(file, language, loaded.empty()));
    return loaded;
}

/// A lone file's own name is dropped: it could upset the compiler, and would make equal programs differ.
std::string name_for(const SourceSet::File& main, const Language& language, bool is_alone) {
    const std::string extension = language.extensions.empty() ? "" : language.extensions.front();
    const std::string public_class = language.named_by_class ? find_java_names(main.content).file_stem : "";
    if (!public_class.empty() && public_class.size() < 200) return public_class + extension;
    if (is_alone && language.id != scripted_language) return "solution" + extension;
    return extension.empty() ? main.name : fs::path(main.name).replace_extension(extension).string();
}

void add_jury_main(SourceSet& set, const Language& language, const problem::JuryMain& jury_main) {
    std::vector<SourceSet::File> jury_files;
    for (const problem::SourceFile& file : jury_main.files) jury_files.push_back(load(file, language, false));
    std::ranges::stable_partition(jury_files, &SourceSet::File::is_compiled);
    for (SourceSet::File& jury_file : jury_files) {
        // The jury's copy wins over one that a solution brought along.
        std::erase_if(set.files, [&](const SourceSet::File& file) { return file.name == jury_file.name; });
        // A main that includes the submission must not be linked with it as well.
        if (jury_file.content.find("#include \"" + set.submitted + "\"") != std::string::npos &&
            !set.files.empty()) {
            set.files.front().is_compiled = false;
        }
    }
    set.files.insert(jury_main.starts_program ? set.files.begin() : set.files.end(), jury_files.begin(),
                     jury_files.end());
}

}  // namespace

SourceSet arrange_sources(const problem::Source& source, const Language& language,
                          const problem::JuryMain* jury_main) {
    SourceSet set{.files = load_all(source.files, language)};
    const bool is_named_by_jury = jury_main != nullptr && !jury_main->submission_name.empty();
    set.submitted = is_named_by_jury ? jury_main->submission_name
                                     : name_for(set.files.front(), language,
                                                set.files.size() == 1 || jury_main != nullptr);
    set.files.front().name = set.submitted;
    if (jury_main != nullptr) add_jury_main(set, language, *jury_main);

    for (const SourceSet::File& file : set.files) {
        if (language.named_by_class && file.is_compiled && set.entry_class.empty()) {
            set.entry_class = find_java_names(file.content).entry;
        }
    }
    if (set.entry_class.empty()) set.entry_class = fs::path(set.files.front().name).stem();
    return set;
}

}  // namespace grader::judge
