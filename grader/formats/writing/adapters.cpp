#include "formats/writing/adapters.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/import.h"
#include "os/claimed_folder.h"
#include "os/file.h"
#include "os/text.h"
#include "problem/names.h"

namespace grader::embedded {
std::string_view cpp_adapter();
std::string_view python_adapter();
std::string_view comparer_source();
}  // namespace grader::embedded

namespace grader::formats {
namespace {

using problem::JuryProgram;
using problem::Protocol;
using Words = std::vector<std::string>;

struct Variant {
    double full_points = 1;
    double paid_points = 1;
    Words arguments;
    Words fingerprints;
};

/// What an adapter is told.
struct Settings {
    std::string role;
    Convention convention = Convention::kattis;
    std::vector<const JuryProgram*> programs;
    std::vector<Variant> variants{{}};
    GroupArguments groups;
    bool launches_python = false;  ///< The second program is a script beside a C++ one.
};

std::string name_of(Convention convention) {
    constexpr std::array names{"kattis", "kattis_2025", "pass_fail", "domjudge", "cms", "dmoj", "polygon"};
    return names.at(static_cast<std::size_t>(convention));
}

std::string name_of(Protocol protocol) {
    return problem::name_of(protocol, problem::protocol_names);
}

/// Reads the same in C++ and in Python.
std::string literal(std::string_view text) {
    std::string quoted = "\"";
    for (const char letter : text) {
        if (letter == '\n') {
            quoted += "\\n";
        } else if (static_cast<unsigned char>(letter) < ' ') {
            quoted += fmt::format("\\{:03o}", static_cast<int>(letter));
        } else {
            quoted += letter == '"' || letter == '\\' ? std::string{'\\', letter} : std::string{letter};
        }
    }
    return quoted + "\"";
}

std::string literals(Words words) {
    for (std::string& word : words) word = literal(word);
    return os::join(words, ", ");
}

/// The hash by which the adapters know a test.
std::uint64_t fingerprint(std::string_view bytes, std::uint64_t hash = 14695981039346656037U) {
    for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 1099511628211U;
    return hash;
}

std::vector<Variant> find_variants(Draft& draft, const Settings& settings) {
    const bool has_own_scale = std::ranges::any_of(settings.programs, [](const JuryProgram* program) {
        return program->protocol == Protocol::testlib || program->protocol == Protocol::kattis;
    });
    const bool uses_scale = has_own_scale && may_give_partial_scores(draft.problem);
    const double scale = settings.convention == Convention::polygon ? polygon_full_points : 1;
    const bool is_program = sole_comparer(draft.problem) == nullptr;
    const std::vector<problem::Test>& tests = draft.problem.tests;
    std::vector<Variant> variants;
    std::vector<std::size_t> variant_of;
    for (const problem::Test& test : tests) {
        Variant wanted{scale, scale};
        if (is_program) wanted.arguments = test.checker_arguments;
        if (uses_scale) wanted.full_points = test.full_points.encoded();
        const auto known = std::ranges::find_if(variants, [&](const Variant& other) {
            return std::tie(other.full_points, other.paid_points, other.arguments) ==
                   std::tie(wanted.full_points, wanted.paid_points, wanted.arguments);
        });
        variant_of.push_back(static_cast<std::size_t>(known - variants.begin()));
        if (known == variants.end()) variants.push_back(wanted);
    }
    if (variants.size() == 1) return variants;

    draft.note_setup(
        "tests differ in their checker's arguments or scale, and the exported checker knows them by "
        "their content: export again after changing a test");
    std::map<std::uint64_t, std::size_t> owners;
    for (std::size_t index = 0; index < tests.size(); ++index) {
        std::uint64_t hash =
            fingerprint(os::read_file(tests[index].answer), fingerprint(os::read_file(tests[index].input)));
        for (; owners.try_emplace(hash, variant_of[index]).first->second != variant_of[index];
             hash = fingerprint("\n", hash)) {
            ++draft.answer_padding[index];
            draft.note_setup(
                "equal tests that are checked differently are told apart by blank lines after the answer");
        }
        if (variant_of[index] > 0)
            variants[variant_of[index]].fingerprints.push_back(fmt::format("{:#x}", hash));
    }
    return variants;
}

/// Keeps a program's main function what it is, with its implied `return 0`, under another symbol.
std::string renamed_main(const std::string& symbol, const std::string& text) {
    return "#define main(...) main(__VA_ARGS__) asm(\"" + symbol + "\"); signed main(__VA_ARGS__)\n" + text +
           "#undef main\n";
}

/// A C++ program that runs a Python one. Python's own exit code for a crash would reject the submission.
std::string python_launcher(const problem::Source& source) {
    return fmt::format(R"source(int main(int count, char** arguments) {{
    std::vector<const char*> words{{"python3", "-c",
        "import os, sys\nsys.excepthook = lambda *error: (sys.__excepthook__(*error), os._exit(3))\n"
        "exec(compile(sys.argv.pop(1), 'checker', 'exec'))",
        {}}};
    words.insert(words.end(), arguments + 1, arguments + count + 1);
    const pid_t child = fork();
    if (child == 0) execvp(words[0], const_cast<char**>(words.data()));
    int status = 0;
    return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status) : 3;
}}
)source",
                       literal(os::read_text(source.main_file())));
}

/// Two programs share a file by sharing their headers, with the checker in a namespace.
std::string cpp_programs(const Settings& settings) {
    Inliner inliner;
    if (settings.programs.size() == 1)
        return renamed_main("grader_first_program", inliner.join(settings.programs[0]->source.files));
    std::string headers;
    const problem::Source& second = settings.programs[1]->source;
    std::string checker =
        settings.launches_python ? python_launcher(second) : inliner.join(second.files, &headers);
    for (const std::string& line : os::lines_of(checker)) {
        const Words words = os::split(line, " \t(");
        if (words.size() > 1 && words[0] == "#define") checker += "#undef " + words[1] + "\n";
    }
    return headers + "namespace grader_checker {\n" + renamed_main("grader_second_program", checker) +
           "}\n\n" + renamed_main("grader_first_program", inliner.join(settings.programs[0]->source.files));
}

std::string cpp_text(const Settings& settings) {
    Words programs;
    for (const JuryProgram* program : settings.programs) {
        programs.push_back(fmt::format("{{{}_program, Protocol::{}, Words{{{}}}}}",
                                       programs.empty() ? "first" : "second", name_of(program->protocol),
                                       literals(program->arguments)));
    }
    std::string tables;
    for (const Variant& variant : settings.variants) {
        tables += fmt::format("    all.variants.push_back({{{{{}}}, {}, {}, Words{{{}}}}});\n",
                              os::join(variant.fingerprints, ", "), variant.full_points, variant.paid_points,
                              literals(variant.arguments));
    }
    for (const auto& [name, arguments] : settings.groups) {
        tables += fmt::format("    all.groups[{}] = Words{{{}}};\n", literal(name), literals(arguments));
    }
    const bool needs_memory =
        settings.convention == Convention::dmoj && settings.programs[0]->protocol == Protocol::kattis;
    return fmt::format(R"({}{}
grader_adapter::Settings grader_adapter::settings() {{
    Settings all{{Role::{}, System::{}, {{{}}}, {{}}, {{}}}};
{}    return all;
}}

// The jury's program. However it ends, the adapter must see it.
#define _exit exit
#define _Exit exit
#define quick_exit exit
{})",
                       needs_memory ? "#define GRADER_FEEDBACK_IN_MEMORY\n" : "", embedded::cpp_adapter(),
                       settings.role, name_of(settings.convention), os::join(programs, ", "), tables,
                       cpp_programs(settings));
}

std::string python_text(const Settings& settings) {
    const JuryProgram& program = *settings.programs[0];
    std::string variants;
    for (const Variant& variant : settings.variants) {
        variants +=
            fmt::format("        Variant([{}], {}, {}, [{}]),\n", os::join(variant.fingerprints, ", "),
                        variant.full_points, variant.paid_points, literals(variant.arguments));
    }
    std::string groups;
    for (const auto& [name, arguments] : settings.groups) {
        groups += fmt::format("        {}: [{}],\n", literal(name), literals(arguments));
    }
    std::string modules;
    for (const problem::SourceFile& file : program.source.files) {
        const bool is_alone = program.source.files.size() == 1;
        if (!is_alone && !file.name.ends_with(".py") && !file.name.ends_with(".py3")) continue;
        modules += "        " + literal(modules.empty() ? "__main__" : fs::path(file.name).stem().string()) +
                   ": \"\"\n";
        for (const std::string& line : os::lines_of(os::read_text(file.path, judge::largest_source))) {
            modules += "        " + literal(line + "\n") + "\n";
        }
        modules += "        ,\n";
    }
    return fmt::format(R"({}

start(Settings(
    role="{}", system="{}", protocol="{}", arguments=[{}],
    variants=[
{}    ],
    groups={{
{}    }},
    modules={{
{}    }},
))
)",
                       embedded::python_adapter(), settings.role, name_of(settings.convention),
                       name_of(program.protocol), literals(program.arguments), variants, groups, modules);
}

/// Nothing when there is no adapter for the programs' language.
std::optional<JuryFile> wrapped(const Draft& draft, const Settings& settings) {
    if (settings.launches_python) return JuryFile{{"cpp", ".cpp", cpp_text(settings)}, true};
    const auto is_in = [&](bool (*family)(std::string_view)) {
        return std::ranges::all_of(settings.programs, [&](const JuryProgram* program) {
            return family(language_of(draft, program->source));
        });
    };
    if (is_in(is_c_family)) return JuryFile{{"cpp", ".cpp", cpp_text(settings)}, true};
    if (is_in(is_python) && settings.programs.size() == 1)
        return JuryFile{{"python", ".py", python_text(settings)}, true};
    return std::nullopt;
}

/// Proves that it builds by itself. Returns the compiler's complaint, or nothing.
std::optional<std::string> build(const Draft& draft, JuryFile& file, const problem::Source& original) {
    const os::ClaimedFolder folder;
    const fs::path path = folder.path() / ("program" + file.extension);
    os::write_file(path, file.text);
    // An adapter holds a Python program as text, in which no syntax error would show.
    const judge::Build built = draft.options.engine().build(
        is_python(file.language) ? original : problem::lone_source(path, file.language), nullptr,
        draft.options.stop);
    if (!built.program) return built.compiler_output.substr(0, 2000);
    if (!built.program->needs_runtime())
        file.executable = os::read_file(built.program->job({}, {}).command.front());
    return std::nullopt;
}

std::string comparer_text(const problem::Comparer& rules) {
    return fmt::format(R"({}
int main(int argc, char** argv) {{
    return comparer::check({{comparer::Layout::{}, {}, {}, {}, {}, {}}}, argc, argv);
}}
)",
                       embedded::comparer_source(), problem::name_of(rules.layout, problem::layout_names),
                       rules.ignore_case, rules.absolute_tolerance || rules.relative_tolerance,
                       rules.absolute_tolerance.value_or(0), rules.relative_tolerance.value_or(0),
                       rules.exact_integers);
}

/// Whether the system can run the program as it is.
bool is_understood(const Settings& settings) {
    const JuryProgram& program = *settings.programs[0];
    const bool is_plain = std::ranges::all_of(settings.variants, [](const Variant& variant) {
        return variant.arguments.empty() && variant.full_points == variant.paid_points;
    });
    if (!is_plain || !program.arguments.empty()) return false;
    switch (settings.convention) {
        case Convention::polygon: return program.protocol == Protocol::testlib;
        case Convention::cms: return program.protocol == Protocol::cms && settings.role == "checker";
        case Convention::dmoj: return program.protocol == Protocol::dmoj;
        default: return false;
    }
}

std::optional<JuryFile> unchanged(const Draft& draft, const JuryProgram& program, Convention convention) {
    if (convention == Convention::cms && language_of(draft, program.source) == judge::binary_language) {
        return JuryFile{.executable = os::read_file(program.source.main_file())};
    }
    std::optional<SingleFile> file = as_single_file(draft, program.source);
    // CMS starts its checker as an executable, which only the adapter makes of a script.
    if (!file || (convention == Convention::cms && is_python(file->language))) return std::nullopt;
    return JuryFile{std::move(*file)};
}

/// Whether an interactor in C or C++ can start its checker as one Python script, which must fit one argument.
bool can_launch_python(const Draft& draft, const std::vector<const JuryProgram*>& programs) {
    if (programs.size() != 2 || !is_c_family(language_of(draft, programs[0]->source))) return false;
    const problem::Source& checker = programs[1]->source;
    return is_python(language_of(draft, checker)) && checker.files.size() == 1 &&
           Bytes(fs::file_size(checker.main_file())) <= kib(64);
}

/// The programs that rule on a test, in their order; none for a built-in comparer.
std::vector<const JuryProgram*> ruling_programs(const Draft& draft, Convention convention) {
    const problem::Problem& problem = draft.problem;
    const JuryProgram* checker = checker_of(problem.task);
    if (interactor_of(problem.task) == nullptr)
        return checker == nullptr ? std::vector<const JuryProgram*>() : std::vector{checker};
    if (interactor_of(problem.task)->protocol == Protocol::cms) {
        draft.refuse("CMS communication managers are not supported",
                     "write the manager as an interactor in testlib's protocol");
    }
    if (checker == nullptr || interactor_of(problem.task)->protocol != Protocol::testlib)
        return {interactor_of(problem.task)};
    if (convention == Convention::dmoj) {
        draft.refuse("DMOJ cannot run the checker " + checker->source.name + " after the interactor",
                     "let the interactor give the verdict, and remove the checker");
    }
    return {interactor_of(problem.task), checker};
}

}  // namespace

JuryFile adapt_judging(Draft& draft, Convention convention) {
    Settings settings{interactor_of(draft.problem.task) != nullptr ? "interactor" : "checker", convention,
                      ruling_programs(draft, convention)};
    const os::ClaimedFolder folder;
    JuryProgram comparer;
    if (settings.programs.empty()) {
        os::write_file(folder.path() / "comparer.cpp", comparer_text(*comparer_of(draft.problem.task)));
        comparer.source = problem::lone_source(folder.path() / "comparer.cpp");
        comparer.source.name = "the built-in comparer";
        settings.programs = {&comparer};
    }
    settings.variants = find_variants(draft, settings);
    settings.launches_python = can_launch_python(draft, settings.programs);
    if (settings.launches_python)
        draft.note_setup("the interactor starts its checker with python3, which must be on its PATH");

    const std::string name = settings.programs[0]->source.name;
    std::optional<JuryFile> file;
    if (settings.programs.size() == 1 && is_understood(settings))
        file = unchanged(draft, *settings.programs[0], convention);
    if (!file) file = wrapped(draft, settings);
    if (!file) {
        draft.refuse(name + " must be adapted to the target's protocol, and " +
                         (settings.programs.size() == 1 ? "only C, C++ and Python sources can be"
                                                        : "an interactor with a checker must be in C or C++, "
                                                          "and the checker too or one Python file"),
                     "write it in one of these languages");
    }
    if (file->executable.empty() && (file->is_adapted || convention == Convention::cms)) {
        if (const std::optional<std::string> complaint = build(draft, *file, settings.programs[0]->source)) {
            draft.refuse(name + " does not compile as one file with its adapter:\n" + *complaint,
                         "correct what the compiler names; a C source is compiled as C++ here");
        }
    }
    return std::move(*file);
}

std::optional<JuryFile> adapt_validator(Draft& draft, const JuryProgram& validator, Convention convention,
                                        const GroupArguments& groups) {
    const bool wants_42 = convention < Convention::cms;
    if ((validator.protocol == Protocol::kattis) == wants_42 && validator.arguments.empty() &&
        groups.empty()) {
        if (std::optional<SingleFile> file = as_single_file(draft, validator.source))
            return JuryFile{std::move(*file)};
    }
    std::optional<JuryFile> file = wrapped(
        draft, {.role = "validator", .convention = convention, .programs = {&validator}, .groups = groups});
    if (!file) {
        draft.note_omitted("the validator " + validator.source.name +
                           ", since only C, C++ and Python sources can be adapted");
    } else if (build(draft, *file, validator.source)) {
        draft.note_omitted("the validator " + validator.source.name +
                           ", which does not compile as one file with its adapter");
        return std::nullopt;
    }
    return file;
}

bool may_give_partial_scores(const problem::Problem& problem) {
    const auto may_give = [](const JuryProgram& program) {
        problem::Source own = program.source;
        std::erase_if(own.files, [](const problem::SourceFile& file) {
            return fs::path(file.name).filename() == "jury.h";
        });
        return program.protocol != Protocol::testlib ||
               mentions(own, {"quitp", "points", "_pc", "partial"}, "testlib.h");
    };
    const JuryProgram* checker = checker_of(problem.task);
    return (checker != nullptr && may_give(*checker)) ||
           (interactor_of(problem.task) != nullptr && may_give(*interactor_of(problem.task)));
}

const problem::Comparer* sole_comparer(const problem::Problem& problem) {
    return comparer_of(problem.task);
}

bool compares_plainly(const problem::Problem& problem, problem::Comparer::Layout layout) {
    const problem::Comparer* rules = sole_comparer(problem);
    return rules != nullptr && rules->layout == layout && !rules->ignore_case && !rules->absolute_tolerance &&
           !rules->relative_tolerance;
}

}  // namespace grader::formats
