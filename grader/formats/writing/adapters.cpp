#include "formats/writing/adapters.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/import.h"
#include "formats/writing/adapter_text.h"
#include "os/claimed_folder.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using problem::JuryProgram;
using problem::Protocol;

/// The hash by which the adapters know a test.
std::uint64_t fingerprint(std::string_view bytes, std::uint64_t hash = 14695981039346656037U) {
    for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 1099511628211U;
    return hash;
}

bool is_cms_like(Protocol protocol) {
    return protocol == Protocol::cms || protocol == Protocol::tps;
}

Role role_in(const problem::Task& task) {
    return std::visit(problem::Overloaded{[](const problem::Batch&) { return Role::checker; },
                                          [](const problem::Interactive&) { return Role::interactor; },
                                          [](const problem::Communication&) { return Role::manager; },
                                          [](const problem::MultiPass& kind) {
                                              return kind.is_interactive ? Role::interactor : Role::checker;
                                          },
                                          [](const problem::TwoSteps&) { return Role::checker; },
                                          [](const problem::OutputOnly&) { return Role::checker; },
                                          [](const problem::BatchAndOutput&) { return Role::checker; }},
                      task);
}

/// Tells the variants which tests are theirs, and pads answers until no two that differ are alike.
void take_fingerprints(Draft& draft, std::vector<Variant>& variants,
                       const std::map<TestUse, std::size_t>& variant_of) {
    draft.note_setup(
        "tests differ in their checker's arguments or in what they pay, and the exported program knows them "
        "by "
        "their content: export again after changing a test");
    std::map<std::uint64_t, std::size_t> owners;
    for (const auto& [use, variant] : variant_of) {
        const problem::Test& test = draft.problem.tests[use.test];
        std::uint64_t hash = fingerprint(os::read_file(test.answer), fingerprint(os::read_file(test.input)));
        for (; owners.try_emplace(hash, variant).first->second != variant; hash = fingerprint("\n", hash)) {
            ++draft.answer_padding[use];
            draft.note_setup(
                "equal tests that are checked or paid differently are told apart by blank lines after the "
                "answer");
        }
        if (variant > 0) variants[variant].fingerprints.push_back(fmt::format("{:#x}", hash));
    }
}

std::vector<Variant> find_variants(Draft& draft, const AdapterSettings& settings,
                                   const std::vector<TestUse>& paid) {
    const problem::Problem& problem = draft.problem;
    const bool has_own_scale = std::ranges::any_of(settings.programs, [](const JuryProgram& program) {
        return program.protocol == Protocol::testlib || program.protocol == Protocol::kattis;
    });
    const bool uses_scale = has_own_scale && may_give_partial_scores(problem);
    std::vector<TestUse> uses = paid;
    for (problem::TestIndex index = 0; paid.empty() && index < problem.tests.size(); ++index)
        uses.emplace_back(index);
    std::vector<Variant> variants;
    std::map<TestUse, std::size_t> variant_of;
    for (const TestUse& use : uses) {
        const problem::Test& test = problem.tests[use.test];
        Variant wanted{uses_scale ? test.full_points.encoded() : 1, paid.empty() ? 1 : use.points};
        if (comparer_of(problem.task) == nullptr) wanted.arguments = test.checker_arguments;
        const auto known = std::ranges::find_if(variants, [&](const Variant& other) {
            return std::tie(other.full_points, other.paid_points, other.arguments) ==
                   std::tie(wanted.full_points, wanted.paid_points, wanted.arguments);
        });
        variant_of[use] = static_cast<std::size_t>(known - variants.begin());
        if (known == variants.end()) variants.push_back(wanted);
    }
    if (variants.size() > 1) take_fingerprints(draft, variants, variant_of);
    return variants;
}

AdaptedProgram with_language(const Draft& draft, const JuryProgram& program) {
    return {program, is_python(language_of(draft, program.source))};
}

bool has_adapter(const Draft& draft, const JuryProgram& program) {
    const std::string language = language_of(draft, program.source);
    return is_c_family(language) || is_python(language);
}

JuryFile wrapped(Draft& draft, const AdapterSettings& settings) {
    const bool needs_testlib = settings.convention == Convention::polygon && settings.role != Role::validator;
    const bool is_lone_script = settings.programs.size() == 1 && settings.programs[0].is_python;
    if (is_lone_script && !needs_testlib && settings.role != Role::manager)
        return {{"python", ".py", python_adapter_text(settings)}, true};
    for (const AdaptedProgram& program : settings.programs) {
        if (program.is_python)
            draft.note_setup(program.source.name +
                             " is started with python3, which must be on the PATH there");
    }
    return {{"cpp", ".cpp", cpp_adapter_text(settings)}, true, "", needs_testlib ? testlib_subset() : ""};
}

/// Proves that it builds by itself. Returns the compiler's complaint, or nothing.
std::optional<std::string> build(const Draft& draft, JuryFile& file, const AdapterSettings& settings) {
    const os::ClaimedFolder folder;
    const fs::path path = folder.path() / ("program" + file.extension);
    os::write_file(path, file.text);
    os::write_file(folder.path() / "testlib.h", file.testlib);
    // An adapter holds a Python program as text, in which no syntax error would show.
    std::vector<problem::Source> sources;
    for (const AdaptedProgram& program : settings.programs) {
        if (program.is_python) sources.push_back(program.source);
    }
    if (!is_python(file.language)) {
        sources.push_back(file.testlib.empty() ? problem::lone_source(path)
                                               : problem::package_source(folder.path(), path));
        sources.back().language = file.language;
    }
    for (const problem::Source& source : sources) {
        const judge::Build built = draft.options.engine().build(source, {}, draft.options.stop);
        if (!built.program) return built.compiler_output.substr(0, 2000);
        if (!built.program->needs_runtime())
            file.executable = os::read_file(built.program->job({}, {}).command.front());
    }
    return std::nullopt;
}

/// Whether the system calls the program as it expects, and reads its ruling.
bool speaks_its_protocol(const AdapterSettings& settings) {
    const JuryProgram& program = settings.programs[0];
    const bool is_plain = std::ranges::all_of(
        settings.variants, [](const Variant& variant) { return variant.arguments.empty(); });
    if (!is_plain || !program.arguments.empty() || settings.programs.size() > 1) return false;
    if (settings.convention == Convention::cms) return is_cms_like(program.protocol);
    if (settings.convention == Convention::dmoj) return program.protocol == Protocol::dmoj;
    return settings.convention == Convention::polygon && program.protocol == Protocol::testlib;
}

const problem::SourceFile* testlib_of(const problem::Source& source) {
    const auto found = std::ranges::find_if(source.files, [](const problem::SourceFile& file) {
        return fs::path(file.name).filename() == "testlib.h";
    });
    return found == source.files.end() ? nullptr : &*found;
}

/// Even a program that speaks the system's protocol may be better off behind an adapter.
bool gains_from_adapter(const Draft& draft, const AdapterSettings& settings) {
    const AdaptedProgram& program = settings.programs[0];
    if (!has_adapter(draft, program)) return false;
    // CMS starts an executable, and DMOJ shows contestants what an interactor says with a partial score.
    if (settings.convention == Convention::cms) return program.is_python;
    if (settings.convention == Convention::dmoj) return settings.role == Role::interactor;
    // The tools that read Polygon's packages put in their own testlib.h, and each has its own scale of
    // points.
    return testlib_of(program.source) == nullptr || may_give_partial_scores(draft.problem) ||
           mentions(program.source, {"EJUDGE", "_EXIT_CODE"}, "testlib.h");
}

std::optional<JuryFile> unchanged(Draft& draft, const AdapterSettings& settings) {
    const problem::Source& source = settings.programs[0].source;
    if (settings.convention == Convention::cms && language_of(draft, source) == judge::binary_language)
        return JuryFile{.executable = os::read_file(source.main_file())};
    if (settings.convention != Convention::polygon) {
        std::optional<SingleFile> file = as_single_file(draft, source);
        return file ? std::optional(JuryFile{std::move(*file)}) : std::nullopt;
    }
    const bool is_in_percent = std::ranges::all_of(
        settings.variants, [](const Variant& variant) { return variant.full_points == polygon_full_points; });
    std::optional<SingleFile> file = as_single_file(draft, source, {"testlib.h"});
    if (!file || (may_give_partial_scores(draft.problem) && !is_in_percent)) return std::nullopt;
    const problem::SourceFile* testlib = testlib_of(source);
    return JuryFile{std::move(*file), false, "", testlib == nullptr ? "" : os::read_text(testlib->path)};
}

/// CMS tells a manager nothing of the test but its input.
void require_no_answers(Draft& draft, const AdapterSettings& settings) {
    if (settings.variants.size() > 1)
        draft.refuse("CMS cannot give a manager other arguments on each test", "put them into the inputs");
    const auto has_answer = [](const problem::Test& test) {
        return !os::read_file(test.answer, Bytes(1)).empty();
    };
    if (settings.programs.size() > 1 && std::ranges::any_of(draft.problem.tests, has_answer))
        draft.note_scores(
            "CMS gives a manager no answer file, so the checker that follows it reads an empty one");
}

}  // namespace

JuryFile adapt_judging(Draft& draft, Convention convention, const std::vector<TestUse>& paid) {
    AdapterSettings settings{role_in(draft.problem.task), convention};
    for (const JuryProgram* program : jury_programs_of(draft.problem.task))
        settings.programs.push_back(with_language(draft, *program));
    const os::ClaimedFolder folder;
    if (const problem::Comparer* rules = comparer_of(draft.problem.task)) {
        os::write_file(folder.path() / "comparer.cpp", comparer_text(*rules));
        settings.programs = {{{problem::lone_source(folder.path() / "comparer.cpp")}}};
        settings.programs[0].source.name = "the built-in comparer";
    }
    settings.variants = find_variants(draft, settings, paid);
    if (convention == Convention::cms && settings.role == Role::manager) require_no_answers(draft, settings);

    std::optional<JuryFile> file;
    if (speaks_its_protocol(settings) && !gains_from_adapter(draft, settings))
        file = unchanged(draft, settings);
    for (const AdaptedProgram& program : settings.programs) {
        if (file || has_adapter(draft, program)) continue;
        draft.refuse(
            program.source.name +
                " must be adapted to the target's protocol, and only C, C++ and Python sources can be",
            "write it in one of these languages");
    }
    if (!file) file = wrapped(draft, settings);
    if (file->executable.empty() && (file->is_adapted || convention == Convention::cms)) {
        if (const std::optional<std::string> complaint = build(draft, *file, settings)) {
            draft.refuse(settings.programs[0].source.name +
                             " does not compile as one file with its adapter:\n" + *complaint,
                         "correct what the compiler names; a C source is compiled as C++ here");
        }
    }
    return std::move(*file);
}

bool can_adapt_judging(const Draft& draft) {
    return std::ranges::all_of(jury_programs_of(draft.problem.task),
                               [&](const JuryProgram* program) { return has_adapter(draft, *program); });
}

std::vector<std::string> exported_call(const problem::Problem& problem, const problem::Validator& validator,
                                       const problem::Subtask* subtask) {
    const std::optional<problem::ValidatorCall> call = call_of(problem, validator, subtask);
    if (!call) return {not_validated};
    // In TPS's protocol its own arguments differ from subtask to subtask.
    return validator.protocol == Protocol::tps ? call->arguments
                                               : validator_call(problem, validator, subtask);
}

std::optional<JuryFile> adapt_validator(Draft& draft, const problem::Validator& validator,
                                        Convention convention, const GroupArguments& groups) {
    const auto leave_out = [&](const std::string& why) {
        draft.note_omitted("the validator " + validator.source.name + ", " + why);
        return std::nullopt;
    };
    if (validator.protocol == Protocol::cms) return leave_out("which takes its input as a file");
    const bool wants_42 = convention < Convention::cms;
    if ((validator.protocol == Protocol::kattis) == wants_42 && validator.arguments.empty() &&
        groups.empty() && validator.subtasks.empty()) {
        if (std::optional<SingleFile> file = as_single_file(draft, validator.source))
            return JuryFile{std::move(*file)};
    }
    if (!has_adapter(draft, validator))
        return leave_out("since only C, C++ and Python sources can be adapted");
    AdapterSettings settings{.role = Role::validator,
                             .convention = convention,
                             .programs = {with_language(draft, validator)},
                             .groups = groups};
    if (validator.protocol == Protocol::tps) settings.programs[0].arguments.clear();
    JuryFile file = wrapped(draft, settings);
    if (build(draft, file, settings)) return leave_out("which does not compile as one file with its adapter");
    return file;
}

bool may_give_partial_scores(const problem::Problem& problem) {
    return std::ranges::any_of(jury_programs_of(problem.task), [](const JuryProgram* program) {
        problem::Source own = program->source;
        std::erase_if(own.files, [](const problem::SourceFile& file) {
            return fs::path(file.name).filename() == "jury.h";
        });
        if (program->protocol == Protocol::kattis) return writes_score_files(own);
        return is_cms_like(program->protocol) ||
               mentions(own, {"quitp", "points", "_pc", "partial"}, "testlib.h");
    });
}

bool compares_plainly(const problem::Problem& problem, problem::Comparer::Layout layout) {
    const problem::Comparer* rules = comparer_of(problem.task);
    return rules != nullptr && rules->layout == layout && !rules->ignore_case && !rules->absolute_tolerance &&
           !rules->relative_tolerance;
}

}  // namespace grader::formats
