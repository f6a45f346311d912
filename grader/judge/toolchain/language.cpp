#include "judge/toolchain/language.h"

#include <algorithm>

#include "os/file.h"
#include "os/process.h"
#include "os/text.h"
#include "problem/yaml.h"

namespace grader::embedded {
std::string_view languages();
}

namespace grader::judge {
namespace {

using problem::Yaml;

Language::Retry read_retry(const Yaml& value) {
    value.allow_keys({"after", "remove", "add"});
    Language::Retry retry{.after = value.text_or("after")};
    if (const Yaml* flags = value.find("remove")) retry.remove = flags->texts();
    if (const Yaml* flags = value.find("add")) retry.add = flags->texts();
    return retry;
}

/// Changes only what the entry mentions.
void apply(const Yaml& entry, Language& language) {
    std::vector<std::string> known;
    const auto with = [&](const char* key, const auto& take) {
        known.emplace_back(key);
        if (const Yaml* value = entry.find(key)) take(*value);
    };
    const auto read = [&](const char* key, auto& member, auto accessor) {
        with(key, [&](const Yaml& value) { member = (value.*accessor)(); });
    };
    read("name", language.name, &Yaml::text);
    read("extensions", language.extensions, &Yaml::texts);
    read("tool", language.tool, &Yaml::texts);
    read("install", language.install, &Yaml::text);
    read("resolve", language.resolve, &Yaml::texts);
    read("resolve_depends_on", language.resolve_depends_on, &Yaml::texts);
    read("reads", language.reads, &Yaml::texts);
    read("stamps", language.stamps, &Yaml::texts);
    read("compile", language.compile, &Yaml::texts);
    read("compile_environment", language.compile_environment, &Yaml::texts);
    read("precompiled_header", language.precompiled_header, &Yaml::text);
    read("compile_time", language.compile_time, &Yaml::duration);
    read("compile_memory", language.compile_memory, &Yaml::bytes);
    read("keep_sources", language.keep_sources, &Yaml::boolean);
    read("run", language.run, &Yaml::texts);
    read("environment", language.environment, &Yaml::texts);
    read("runtime_memory", language.runtime_memory, &Yaml::bytes);
    read("min_memory", language.min_memory, &Yaml::bytes);
    read("out_of_memory", language.out_of_memory, &Yaml::texts);
    read("crash", language.crash, &Yaml::texts);
    read("hello", language.hello, &Yaml::text);
    with("naming",
         [&](const Yaml& value) { language.named_by_class = value.choice({"plain", "java"}) == 1; });
    with("retry", [&](const Yaml& value) {
        language.retries.clear();
        for (const Yaml& item : value.is_list() ? value.items() : std::vector{value})
            language.retries.push_back(read_retry(item));
    });
    known.emplace_back("like");
    entry.allow_keys(known);

    if (language.extensions.empty() || language.tool.empty() || language.run.empty()) {
        entry.fail("the language '" + language.id + "' needs the keys extensions, tool and run",
                   "add them, or start from another language with 'like: cpp'");
    }
    for (const std::string& extension : language.extensions) {
        if (!extension.starts_with('.'))
            entry.fail("an extension must start with a dot", "write ." + extension);
    }
    if (language.compile.empty()) language.keep_sources = true;
}

void apply_file(const Yaml& document, std::vector<Language>& languages) {
    for (const Yaml& entry : document.entries()) {
        auto language = std::ranges::find(languages, entry.key(), &Language::id);
        if (language == languages.end()) language = languages.insert(language, Language{});
        if (const Yaml* like = entry.find("like")) {
            std::vector<std::string> ids;
            for (const Language& other : languages) {
                if (!other.id.empty()) ids.push_back(other.id);
            }
            *language = Language(languages[like->choice(ids)]);
            language->name.clear();
        }
        language->id = entry.key();
        if (language->name.empty()) language->name = entry.key();
        apply(entry, *language);
    }
}

std::string first_bytes(const fs::path& file) {
    std::error_code missing;
    return fs::is_regular_file(file, missing) ? os::read_file(file, Bytes(4)) : "";
}

}  // namespace

bool Language::has_extension_of(const fs::path& file) const {
    return std::ranges::count(extensions, os::lower_case(file.extension().string())) > 0;
}

Languages::Languages(const std::vector<fs::path>& files)
    : binary_{.id = std::string(binary_language),
              .name = "executable",
              .keep_sources = true,
              .run = {"{program}/{main}"}},
      scripted_{.id = std::string(scripted_language),
                .name = "build and run scripts",
                .tool = {"sh"},
                .compile = {"{tool}", "-c", "cd out && if [ -e build ]; then ./build; fi && chmod +x run"},
                .compile_time = std::chrono::seconds(60),
                .keep_sources = true,
                .run = {"{program}/run"}} {
    apply_file(Yaml::parse(std::string(embedded::languages()), "languages.yaml"), languages_);
    for (const fs::path& file : files) apply_file(Yaml::load(file), languages_);
}

std::vector<fs::path> Languages::usual_files() {
    fs::path settings = os::environment_variable("XDG_CONFIG_HOME");
    if (!settings.is_absolute()) settings = fs::path("/") / os::environment_variable("HOME") / ".config";
    std::vector<fs::path> files{
        os::own_executable().parent_path().parent_path() / "share/grader/languages.yaml",
        "/etc/grader/languages.yaml", settings / "grader/languages.yaml"};
    std::error_code unreadable;
    std::erase_if(files, [&](const fs::path& file) { return !fs::exists(file, unreadable); });
    return files;
}

const Language* Languages::find(std::string_view id) const {
    const std::string wanted = os::lower_case(id);
    for (const Language& language : languages_) {
        if (os::lower_case(language.id) == wanted || os::lower_case(language.name) == wanted)
            return &language;
    }
    if (wanted == scripted_language) return &scripted_;
    return wanted == binary_language ? &binary_ : nullptr;
}

const Language* Languages::detect(const fs::path& file) const {
    const std::string start = first_bytes(file);
    if (start == "\177ELF") return &binary_;
    for (const Language& language : languages_) {
        if (language.has_extension_of(file)) return &language;
    }
    const bool is_script = start.starts_with("#!") &&
                           (fs::status(file).permissions() & fs::perms::owner_exec) != fs::perms::none;
    return is_script ? &binary_ : nullptr;
}

const Language* Languages::find_for(const problem::Source& source) const {
    if (!source.language.empty()) return find(source.language);
    for (const problem::SourceFile& file : source.files) {
        if (const Language* detected = file.is_included ? nullptr : detect(file.path)) return detected;
    }
    return nullptr;
}

const Language& Languages::of(const problem::Source& source) const {
    if (const Language* found = find_for(source)) return *found;
    std::vector<std::string> ids;
    std::vector<std::string> listed;
    for (const Language& language : languages_) {
        ids.push_back(language.id);
        listed.push_back(language.id + " (" + language.extensions.front() + ")");
    }
    const bool is_declared = !source.origin.file.empty();
    const std::string& file = is_declared ? source.origin.file : source.name;
    const std::string known =
        "the languages are " + os::join(listed, ", ") + ", and languages.yaml can add more";
    if (!source.language.empty()) {
        throw InputError(file, source.origin.line, "unknown language '" + source.language + "'",
                         "did you mean '" + os::nearest(source.language, ids) + "'? In all, " + known);
    }
    throw InputError(file, source.origin.line,
                     "unknown language: " + source.main_file().filename().string() +
                         " has no known extension and is no Linux executable",
                     std::string("rename it, or ") +
                         (is_declared ? "add the key 'language'; " : "pass --language; ") + known);
}

}  // namespace grader::judge
