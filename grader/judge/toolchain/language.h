#pragma once

#include <string>
#include <vector>

#include "os/units.h"
#include "problem/source.h"

namespace grader::judge {

/// One entry of languages.yaml. Commands hold placeholders in braces.
struct Language {
    std::string id;
    std::string name;
    std::vector<std::string> extensions;

    std::vector<std::string> tool;  ///< Names or paths to try, in order.
    std::string install;            ///< The Debian packages that provide it.
    std::vector<std::string> resolve;
    std::vector<std::string> resolve_depends_on;
    std::vector<std::string> reads;
    std::vector<std::string> stamps;

    std::vector<std::string> compile;
    std::vector<std::string> compile_environment;
    /// Another try at compiling, with other flags, when the compiler's messages hold `after`.
    struct Retry {
        std::string after;
        std::vector<std::string> remove;
        std::vector<std::string> add;
    };
    std::vector<Retry> retries;
    std::string precompiled_header;
    Duration compile_time = std::chrono::seconds(30);
    Bytes compile_memory = gib(2);
    bool keep_sources = false;
    bool named_by_class = false;

    std::vector<std::string> run;
    std::vector<std::string> environment;
    Bytes runtime_memory;
    Bytes min_memory;
    std::vector<std::string> out_of_memory;
    std::vector<std::string> crash;
    std::string hello;

    [[nodiscard]] bool has_extension_of(const fs::path& file) const;
};

/// The language of a ready executable.
inline constexpr std::string_view binary_language = "binary";
/// The language of a folder that a script named build turns into a program named run.
inline constexpr std::string_view scripted_language = "scripted";

class Languages {
public:
    /// The built-in languages, changed by each of `files` in turn. Throws InputError.
    explicit Languages(const std::vector<fs::path>& files = {});

    /// The installation's, the host's and the user's languages.yaml, as far as they exist.
    static std::vector<fs::path> usual_files();

    [[nodiscard]] const std::vector<Language>& all() const { return languages_; }

    /// By id or name, in any case; null when there is none.
    [[nodiscard]] const Language* find(std::string_view id) const;

    /// By extension, or binary_language for an executable; null when it is neither.
    [[nodiscard]] const Language* detect(const fs::path& file) const;

    /// The source's own language if it names one, otherwise the detected one; null when it is unknown.
    [[nodiscard]] const Language* find_for(const problem::Source& source) const;
    /// The same, but an unknown language throws InputError.
    [[nodiscard]] const Language& of(const problem::Source& source) const;

private:
    std::vector<Language> languages_;
    Language binary_;
    Language scripted_;
};

}  // namespace grader::judge
