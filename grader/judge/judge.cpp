#include "judge/judge.h"

#include <algorithm>

#include "judge/checking/comparer.h"
#include "judge/exec/run_verdict.h"
#include "judge/toolchain/source_text.h"
#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::judge {
namespace {

void apply(const Ruling& ruling, Attempt& attempt) {
    attempt.result.verdict = ruling.verdict;
    attempt.result.score = ruling.score;
    attempt.result.message = ruling.message;
    attempt.next_pass = ruling.next_pass;
}

/// The line of standard error that most likely names a crash's cause.
std::string last_words(const Program& program, const std::string& errors) {
    std::vector<std::string> lines =
        os::split(os::replace_all(errors, program.folder.string() + "/", ""), "\r\n");
    const auto names_error = [](const std::string& line) {
        return !line.starts_with('\t') &&
               (line.find("Error") != std::string::npos || line.find("Exception") != std::string::npos ||
                line.find("panic") != std::string::npos);
    };
    std::ranges::reverse(lines);
    const auto found = std::ranges::find_if(lines, names_error);
    if (lines.empty()) return "";
    return "; it said: " + os::excerpt(os::trim(found == lines.end() ? lines.front() : *found), 200);
}

/// Languages that share their sources, as CPython and PyPy do, share a jury main.
const problem::JuryMain* jury_main_for(const problem::Problem& problem, const Language& language,
                                       const Languages& languages) {
    if (problem.jury_mains.contains(language.id)) return &problem.jury_mains.at(language.id);
    for (const auto& [id, main] : problem.jury_mains) {
        const Language* other = languages.find(id);
        if (other != nullptr && other->extensions == language.extensions) return &main;
    }
    return nullptr;
}

/// The language that the package's own contest system would use in place of the detected one, or null.
const Language* substitute_for(const Language& detected, const problem::Source& source,
                               const problem::Problem& problem, Engine& engine) {
    if (!source.language.empty() || problem.preferred_languages.empty()) return nullptr;
    if (detected.has_extension_of("a.py") && asks_for_python2(os::read_file(source.main_file(), kib(1)))) {
        if (const Language* python2 = engine.languages().find("python2")) return python2;
        throw JudgeError(source.name + " asks for Python 2, which is not set up\n  fix: add the language " +
                         "'python2' to languages.yaml, or pass --language python");
    }
    for (const std::string& id : problem.preferred_languages) {
        const Language* preferred = engine.languages().find(id);
        if (preferred != nullptr && preferred->extensions == detected.extensions &&
            problem.limits.memory >= preferred->min_memory &&
            std::ranges::any_of(preferred->tool, [](const std::string& tool) {
                return os::find_executable(tool).has_value();
            })) {
            return preferred;
        }
    }
    return nullptr;
}

}  // namespace

Judge::Judge(Engine& engine, const problem::Problem& problem) : engine_(engine), problem_(problem) {
    const Languages& languages = engine.languages();
    const auto require_language = [&](const problem::Source& source) {
        static_cast<void>(languages.of(source));
    };
    if (const auto* checker = std::get_if<problem::JuryProgram>(&parts_.checker))
        require_language(checker->source);
    if (parts_.interactor) require_language(parts_.interactor->source);
    if (problem.score_tree && problem.score_tree->grader) require_language(*problem.score_tree->grader);
    test_cases_.reserve(problem.tests.size());
    for (const problem::Test& test : problem.tests) {
        test_cases_.push_back(
            {Blob(test.input), Blob(test.answer), test.checker_arguments, test.full_points});
    }
}

const JuryTool& Judge::built(LazyTool& lazy, const problem::JuryProgram& declared,
                             const std::stop_token& stop) {
    const std::scoped_lock lock(lazy.mutex);
    if (!lazy.tool && lazy.failure.empty()) {
        Build build = engine_.build(declared.source, nullptr, stop);
        if (build.program) {
            lazy.tool = JuryTool{std::move(*build.program), declared.protocol, declared.arguments};
        } else {
            lazy.failure = declared.source.name + " does not compile:\n" + build.compiler_output;
        }
    }
    if (!lazy.tool) throw JudgeError(lazy.failure);
    return *lazy.tool;
}

void Judge::prepare(const std::stop_token& stop) {
    if (const auto* checker = std::get_if<problem::JuryProgram>(&parts_.checker))
        built(checker_, *checker, stop);
    if (parts_.interactor) built(interactor_, *parts_.interactor, stop);
}

void Judge::require_hidden_data(const Toolchain& toolchain) const {
    if (engine_.executor().protections().isolation == sandbox::Isolation::none) return;
    for (const fs::path& secret : {problem_.root, engine_.cache().folder()}) {
        const auto shows = [&](const fs::path& folder) { return os::is_within(secret, folder); };
        if (is_system_path(secret) || std::ranges::any_of(toolchain.visible, shows)) {
            throw JudgeError(secret.string() +
                             " lies among the system's or a toolchain's files, which submissions can " +
                             "read\n  fix: move it elsewhere, such as beneath /srv or a home folder");
        }
    }
}

Build Judge::build(const problem::Source& source, const std::stop_token& stop) {
    const Language& detected = engine_.languages().of(source);
    const Language* substitute = substitute_for(detected, source, problem_, engine_);
    const Language& language = substitute != nullptr ? *substitute : detected;
    require_hidden_data(engine_.toolchain(language));
    if (problem_.limits.memory < language.min_memory) {
        throw JudgeError(language.name + " needs a memory limit of at least " +
                         to_string(language.min_memory) + ", and this problem's is " +
                         to_string(problem_.limits.memory));
    }
    const problem::JuryMain* jury_main = jury_main_for(problem_, language, engine_.languages());
    std::vector<std::string> with_main;
    for (const auto& [id, main] : problem_.jury_mains) {
        if (main.starts_program) with_main.push_back(id);
    }
    if (jury_main == nullptr && !with_main.empty() && language.id != binary_language) {
        return {std::nullopt, language.id,
                "this problem takes submissions only in: " + os::join(with_main, ", ")};
    }
    problem::Source named = source;
    if (&language != &detected) named.language = language.id;
    return engine_.build(named, jury_main, stop);
}

sandbox::Limits Judge::limits() const {
    const problem::Limits& limits = problem_.limits;
    return {.cpu = limits.time,
            .wall = wall_limit_for(limits.time),
            .memory = limits.memory,
            .output = limits.output,
            .scratch = std::max(parts_.files.output.empty() ? Bytes() : limits.output + mib(1), mib(64))};
}

Job Judge::submission_job(const Program& program, const RunOptions& options) const {
    Job job = program.job({}, limits());
    job.time_limit = job.limits.cpu;
    job.limits.cpu = from_seconds(in_seconds(job.limits.cpu) * options.overtime);
    // Room for the time that a close call may take, so that a busy program is never stopped as an idle one.
    job.limits.wall = std::max(job.limits.wall, job.limits.cpu + std::chrono::seconds(1));
    job.is_alone = options.alone;
    job.reuse = options.reuse ? Reuse::always : Reuse::never;
    return job;
}

Ruling Judge::ruling_of(const JuryTool& tool, const JobResult& result, const TestCase& test) const {
    Ruling ruling = read_ruling(tool, result, test.full_points);
    if (!ruling.next_pass || test.pass < parts_.most_passes) return ruling;
    return Ruling::judge_error(fmt::format("{} asks for pass {}, and the problem allows only {}",
                                           tool.program.name, test.pass + 1, parts_.most_passes));
}

TestResult Judge::assess(const Program& program, const JobResult& run, const std::stop_token& stop) {
    const sandbox::Measurements& measured = run.measured;
    const RunVerdict ending = run_verdict(measured, limits(), program.reports_out_of_memory(run));
    TestResult result{.verdict = ending.verdict,
                      .score = ending.verdict == Verdict::AC ? 1.0 : 0.0,
                      .cpu = measured.cpu,
                      .wall = measured.wall,
                      .memory = measured.memory,
                      .message = ending.reason,
                      .exit_code = measured.exit_code,
                      .signal = measured.signal,
                      .repeated_alone = run.repeated_alone};
    if (result.verdict != Verdict::RE) return result;
    // A crash is the submission's only if its files were there and its runtime can start at all.
    if (!fs::exists(program.folder / ".") || fs::is_empty(program.folder)) {
        throw JudgeError("the cache was deleted while " + program.name + " was being graded");
    }
    if (program.needs_runtime()) engine_.require_working(*program.language, limits(), stop);
    result.message += last_words(program, run.errors);
    return result;
}

Attempt Judge::execute(const Program& program, const Blob& input, const RunOptions& options,
                       const std::stop_token& stop) {
    Job job = submission_job(program, options);
    if (parts_.files.input.empty()) {
        job.input = input;
    } else {
        job.files.push_back({parts_.files.input, input});
    }
    if (!parts_.files.output.empty()) job.collect = {parts_.files.output};
    const JobResult run = engine_.executor().run(job, stop);
    Attempt attempt{assess(program, run, stop)};
    if (attempt.result.verdict != Verdict::AC) return attempt;
    attempt.output = parts_.files.output.empty() ? run.output() : run.collected(parts_.files.output);
    if (!attempt.output) apply(Ruling::wrong("left no regular file named " + parts_.files.output), attempt);
    return attempt;
}

Ruling Judge::check(const TestCase& test, const Blob& output, const RunOptions& options,
                    const std::stop_token& stop) {
    if (const auto* comparer = std::get_if<problem::Comparer>(&parts_.checker)) {
        return compare(*comparer, output.path(), test.answer.path());
    }
    const JuryTool& checker = built(checker_, std::get<problem::JuryProgram>(parts_.checker), stop);
    // Most outputs are the jury's answer, and once the checker has accepted that it need not be asked again.
    const bool is_answer = os::have_same_bytes(output.path(), test.answer.path());
    Job job = checker_job(checker, test, is_answer ? test.answer : output);
    if (is_answer) job.reuse = Reuse::if_successful;
    if (options.reuse) job.reuse = Reuse::always;
    return ruling_of(checker, engine_.executor().run(job, stop), test);
}

Attempt Judge::converse(const Program& program, const TestCase& test, const RunOptions& options,
                        const std::stop_token& stop) {
    const JuryTool& interactor = built(interactor_, *parts_.interactor, stop);
    Job job = submission_job(program, options);
    connect_submission(job, parts_.pipes);
    Job jury_job = interactor_job(interactor, test, parts_.pipes);
    jury_job.limits.cpu += job.limits.cpu;
    jury_job.limits.wall += 2 * job.limits.wall;
    const ConversationResult run =
        engine_.executor().converse(job, jury_job, accepting_codes(interactor.protocol), stop);

    Attempt talk{assess(program, run.contestant, stop)};
    TestResult& result = talk.result;
    const Ruling ruling = ruling_of(interactor, run.interactor, test);
    // What the interactor concluded from the submission's own words stands, whatever happened next. Once it
    // has seen their end, or accepted them, a submission that did not end well is judged by that.
    const bool was_stopped = run.contestant.measured.stop == sandbox::Stop::request;
    const bool is_final = ruling.score <= 0 && !run.interactor.measured.told_peer_ended;
    if (!is_final && !was_stopped && result.verdict != Verdict::AC) return talk;
    apply(ruling, talk);
    if (is_final || was_stopped) result.exit_code = result.signal = 0;
    if (result.verdict != Verdict::AC && result.verdict != Verdict::PARTIAL) return talk;
    talk.output = interactor_result_file(run.interactor);
    if (!talk.output) talk.output = engine_.store("");
    return talk;
}

Attempt Judge::produce(const Program& program, const TestCase& test, const RunOptions& options,
                       const std::stop_token& stop) {
    return parts_.interactor ? converse(program, test, options, stop)
                             : execute(program, test.input, options, stop);
}

Attempt Judge::run_pass(const Program& program, const TestCase& test, const RunOptions& options,
                        const std::stop_token& stop) {
    if (parts_.interactor) {
        Attempt talk = converse(program, test, options, stop);
        if (talk.result.verdict == Verdict::AC && parts_.interactor->protocol == problem::Protocol::testlib &&
            std::holds_alternative<problem::JuryProgram>(parts_.checker)) {
            apply(check(test, *talk.output, options, stop), talk);
        }
        talk.output.reset();
        return talk;
    }
    Attempt attempt = execute(program, test.input, options, stop);
    if (attempt.output) apply(check(test, *attempt.output, options, stop), attempt);
    return attempt;
}

Attempt Judge::attempt(const Program& program, const TestCase& test, const RunOptions& options,
                       const std::stop_token& stop) {
    Attempt attempt = run_pass(program, test, options, stop);
    for (std::size_t pass = 2; attempt.next_pass; ++pass) {
        const Attempt earlier = attempt;
        const NextPass& next = *earlier.next_pass;
        attempt = run_pass(program,
                           {next.input, test.answer, test.checker_arguments, test.full_points, test.takes,
                            pass, next.feedback},
                           options, stop);
        TestResult& result = attempt.result;
        result.cpu = std::max(result.cpu, earlier.result.cpu);
        result.wall = std::max(result.wall, earlier.result.wall);
        result.memory = std::max(result.memory, earlier.result.memory);
        if (result.failed()) result.message = fmt::format("in pass {}: {}", pass, result.message);
    }
    return attempt;
}

Grade Judge::ask_grader(const problem::ScoreGroup& group, const std::vector<Grade>& members,
                        const std::stop_token& stop) {
    const Program grader = engine_.build_or_throw(problem_.score_tree->grader.value(), stop);
    Job job = grader.job(group.grader_arguments, jury_limits());
    job.input = engine_.store(grader_input(members));
    job.reuse = Reuse::if_successful;
    return read_grade(grader, engine_.executor().run(job, stop));
}

}  // namespace grader::judge
