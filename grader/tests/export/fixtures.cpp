#include "export/fixtures.h"

#include <fmt/core.h>
#include <unistd.h>

#include "formats/open.h"
#include "formats/table.h"
#include "os/text.h"

namespace grader::testing {
namespace {

using formats::ExportTarget;

judge::Engine& engine() {
    static judge::Engine shared(engine_options());
    return shared;
}

std::string solution(const std::string& expression) {
    return "#include <stdio.h>\nint main(void) { long n; scanf(\"%ld\", &n); printf(\"%ld\\n\", " +
           expression + "); }\n";
}

}  // namespace

Files doubling_package(const std::string& more_yaml) {
    Files files{{"problem.yaml", R"(format: 1
name: Twice as much
limits: {time: 1.5s, memory: 200MiB}
samples: sample
subtasks:
  - {name: low, points: 40, tests: low, constraints: {most: 12}}
  - {name: high, points: 60, tests: high, includes: [low], constraints: {most: 1000}}
)" + more_yaml},
                {"sample/1.in", "0\n"},
                {"sample/1.ans", "0\n"},
                {"high/1.in", "1000\n"},
                {"high/1.ans", "2000\n"},
                {"right.c", solution("2 * n")},
                {"small.c", solution("n > 12 ? 0 : 2 * n")},
                {"near.c", solution("2 * n + (n == 7)")}};
    for (int number = 1; number <= 12; ++number) {
        files[fmt::format("low/{}.in", number)] = fmt::format("{}\n", number);
        files[fmt::format("low/{}.ans", number)] = fmt::format("{}\n", 2 * number);
    }
    return files;
}

Files partial_package() {
    Files files = doubling_package(R"(checker: jury/Ստուգիչ 2.cc
solutions:
  - {file: right.c, reference: true, score: 100}
  - {file: small.c, score: 40, expect: {high: WA}}
  - {file: near.c, score: 42}
)");
    files["shared/read.h"] = R"(#pragma once
#include <cstdio>
inline long number_in(const char* path) { long n = -1; std::fscanf(std::fopen(path, "r"), "%ld", &n); return n; }
)";
    // It falls off the end of main, which means 0 only as long as it stays main.
    files["jury/Ստուգիչ 2.cc"] = R"(#include "../shared/read.h"
#include "../shared/read.h"
#include <cstdlib>
int main(int, char** argv) {
    const long excess = number_in(argv[2]) - number_in(argv[3]);
    std::puts("noise");
    if (excess == 1) { std::fputs("points 0.42 nearly\n", stderr); std::exit(7); }
    if (excess == 2) return 3;
    if (excess != 0) std::_Exit(1);
}
)";
    return files;
}

formats::Exported export_to(const Folder& folder, ExportTarget target, const std::string& output) {
    return export_to(formats::open_package(folder.path()), target, folder / output);
}

formats::Exported export_to(const problem::Problem& problem, ExportTarget target, const fs::path& output) {
    return formats::export_package(
        problem, {.target = target, .output = output, .language_files = {}, .engine = engine});
}

os::Finished verify(const Folder& folder, ExportTarget target, const std::string& output) {
    return folder.grader({"export", "--to", format_of(target), "--format-version", version_of(target),
                          "--output", output, "--verify"});
}

std::string notes_of(const formats::Exported& exported, formats::ExportNote::Kind kind) {
    std::string text;
    for (const formats::ExportNote& note : exported.notes) {
        if (note.kind == kind) text += note.message + "\n";
    }
    return text;
}

std::string command_for(const fs::path& source) {
    if (!source.has_extension()) return os::shell_quote(source.string());
    std::vector<std::string> words =
        engine().build_or_throw(problem::package_source(source.parent_path(), source)).job({}, {}).command;
    for (std::string& word : words) word = os::shell_quote(word);
    return os::join(words, " ");
}

os::Finished shell(const Folder& folder, const std::string& script) {
    return os::run_command({{"sh", "-c", script}, folder.path()}, std::chrono::minutes(1));
}

std::string with_one_process() {
    // Root knows no such limit, and the user that stands in for it must still reach the test's files.
    const std::string other_user =
        "setpriv --reuid=65533 --inh-caps=+dac_override --ambient-caps=+dac_override ";
    return (geteuid() == 0 ? other_user : "") + "prlimit --nproc=1 ";
}

std::vector<ExportTarget> foreign_targets() {
    using enum ExportTarget;
    return {kattis, kattis_2025, domjudge, cms, dmoj, polygon};
}

std::vector<ExportTarget> every_target() {
    std::vector<ExportTarget> targets;
    for (const formats::Format& format : formats::all_formats()) {
        for (const formats::Writer& writer : format.writers) targets.push_back(writer.target);
    }
    return targets;
}

std::string test_name(ExportTarget target) {
    return format_of(target) + (target == ExportTarget::kattis_2025  ? "_2025"
                                : target == ExportTarget::domjudge_9 ? "_9"
                                                                     : "");
}

}  // namespace grader::testing
