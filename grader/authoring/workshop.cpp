#include "authoring/workshop.h"

#include <algorithm>
#include <atomic>

#include "judge/exec/parallel.h"
#include "judge/exec/run_verdict.h"
#include "judge/scoring/expectation.h"
#include "os/file.h"
#include "os/text.h"
#include "problem/validator_call.h"

namespace grader::authoring {
namespace {

constexpr const char* bounds_log_name = "bounds.log";

judge::Reuse reuse_for(Caching caching) {
    return caching == Caching::on ? judge::Reuse::always : judge::Reuse::never;
}

std::vector<std::string> validator_arguments(const problem::Problem& problem,
                                             const problem::JuryProgram& validator,
                                             const problem::Subtask* subtask) {
    const bool is_testlib = validator.protocol != problem::Protocol::kattis;
    std::vector<std::string> arguments = validator_call(problem, validator, subtask);
    arguments.insert(arguments.end(), validator.arguments.begin(), validator.arguments.end());
    if (is_testlib) arguments.insert(arguments.end(), {"--testOverviewLogFileName", bounds_log_name});
    return arguments;
}

/// The number in "line 7", as jury.h and testlib write it.
int line_named_in(std::string_view message) {
    constexpr std::string_view mark = "line ";
    for (std::size_t at = message.find(mark); at != std::string_view::npos; at = message.find(mark, at + 1)) {
        const std::string_view rest = message.substr(at + mark.size(), 9);
        if (const auto number = os::parse_integer(rest.substr(0, rest.find_first_not_of("0123456789"))))
            return static_cast<int>(*number);
    }
    return 0;
}

Inspection rejection(const judge::Program& validator, const judge::JobResult& run) {
    const std::string said = run.errors.empty() ? run.output().read(kib(1)) : run.errors;
    std::string_view words = os::trim(said);
    if (words.starts_with("FAIL ")) words.remove_prefix(5);
    if (run.succeeded()) return {validator.name + " ended with exit code 0, and only 42 means valid"};
    // A line in a stack trace is the validator's own.
    if (!run.exited() || words.empty() || validator.reports_crash(run))
        return {validator.name + " " + judge::describe_failure(run, judge::jury_limits())};
    return {validator.name + " says: " + os::excerpt(words, 600), line_named_in(words)};
}

}  // namespace

Workshop::Workshop(judge::Engine& engine, const problem::Problem& problem, std::stop_token stop,
                   OnProgress on_progress)
    : judge_(engine, problem), stop_(std::move(stop)), on_progress_(std::move(on_progress)) {
    for (const problem::JuryProgram& validator : problem.validators) {
        if (engine.languages().find_for(validator.source) != nullptr) validators_.push_back(&validator);
    }
}

std::string Workshop::shown(const fs::path& path) const {
    return os::is_within(path, problem().root) ? path.lexically_relative(problem().root) : path;
}

void Workshop::progress(std::string_view activity, std::size_t done, std::size_t total) const {
    if (on_progress_ && !activity.empty()) on_progress_(activity, done, total);
}

void Workshop::for_each(std::string_view activity, std::size_t count,
                        const std::function<void(std::size_t)>& work) {
    std::atomic<std::size_t> done = 0;
    progress(activity, 0, count);
    judge::for_each_in_parallel(count, engine().executor().jobs(), [&](std::size_t index) {
        if (stop_.stop_requested()) throw Cancelled();
        work(index);
        progress(activity, ++done, count);
    });
}

const judge::Program& Workshop::built(const problem::Source& source, bool is_solution) {
    std::unique_lock all(programs_mutex_);
    Built& entry =
        programs_[(is_solution ? "solution " : "tool ") + source.language + source.main_file().string()];
    all.unlock();
    const std::scoped_lock one(entry.mutex);
    if (!entry.build)
        entry.build = is_solution ? judge_.build(source, stop_) : engine().build(source, nullptr, stop_);
    if (!entry.build->program) {
        throw InputError(source.name, 0,
                         "does not compile:\n" + std::string(os::trim(entry.build->compiler_output)),
                         "correct what the compiler names");
    }
    return *entry.build->program;
}

const judge::Program& Workshop::tool(const problem::Source& source) {
    return built(source, false);
}

const judge::Program& Workshop::solution(const problem::Source& source) {
    return built(source, true);
}

std::vector<const problem::Source*> Workshop::judging_programs() const {
    std::vector<const problem::Source*> sources;
    for (const problem::JuryProgram* program : jury_programs_of(problem().task))
        sources.push_back(&program->source);
    return sources;
}

void Workshop::build_judging_programs() {
    for (const problem::Source* source : judging_programs()) tool(*source);
}

const problem::Solution* Workshop::trusted_solution() const {
    if (problem().reference() != nullptr) return problem().reference();
    const auto found = std::ranges::find_if(problem().solutions, [&](const problem::Solution& solution) {
        return judge::is_declared_correct(solution, problem().max_score());
    });
    return found == problem().solutions.end() ? nullptr : &*found;
}

Inspection Workshop::inspect(const judge::Blob& input, const problem::Subtask* subtask, Caching caching) {
    Inspection inspection;
    for (const problem::JuryProgram* validator : validators_) {
        const judge::Program& program = tool(validator->source);
        const bool is_kattis = validator->protocol == problem::Protocol::kattis;
        judge::Job job =
            program.job(validator_arguments(problem(), *validator, subtask), judge::jury_limits());
        job.input = input;
        job.reuse = reuse_for(caching);
        if (!is_kattis && caching == Caching::on) job.collect = {bounds_log_name};
        const judge::JobResult run = engine().executor().run(job, stop_);
        if (!run.exited() || run.measured.exit_code != (is_kattis ? judge::kattis_accepted : 0))
            return rejection(program, run);
        if (job.collect.empty()) continue;
        if (const auto log = run.collected(bounds_log_name))
            inspection.bounds_log += log->read(mib(16)) + "\n";
    }
    return inspection;
}

Product Workshop::generate(const Recipe& recipe, Caching caching) {
    judge::Job job = tool(recipe.generator).job(recipe.arguments, judge::jury_limits());
    job.reuse = reuse_for(caching);
    const judge::JobResult run = engine().executor().run(job, stop_);
    if (run.succeeded()) return {run.output()};
    return {std::nullopt, recipe.generator.name + " " + judge::describe_failure(run, job.limits)};
}

Product Workshop::answer(const judge::Program& solution, const judge::Blob& input, Caching caching) {
    const judge::RunOptions options = caching == Caching::on ? jury_run : judge::RunOptions();
    if (most_passes_of(problem().task) > 1)
        return {std::nullopt,
                solution.name + " cannot write an answer, since the problem has several passes"};
    if (interactor_of(problem().task) == nullptr) {
        const judge::Attempt attempt = judge_.produce(solution, {input, engine().store("")}, options, stop_);
        return {attempt.output, attempt.output ? "" : solution.name + " " + attempt.result.message};
    }
    // Built here first, so that a compilation error is reported as a fault of the package.
    tool(interactor_of(problem().task)->source);
    const problem::FullPoints full_points = problem().tests.empty() ? 1 : problem().tests.front().full_points;
    const judge::Attempt talk =
        judge_.produce(solution, {input, engine().store(""), {}, full_points}, options, stop_);
    const judge::TestResult& result = talk.result;
    if (result.verdict == Verdict::AC) return {talk.output};
    return {std::nullopt, solution.name + " gets " + to_string(result.verdict) + ": " + result.message};
}

const problem::Subtask& subtask_named(const problem::Problem& problem, const std::string& name) {
    std::vector<std::string> names;
    for (const problem::Subtask& subtask : problem.subtasks) {
        if (subtask.name == name) return subtask;
        names.push_back(subtask.name);
    }
    throw InputError("", 0, "there is no subtask '" + name + "'",
                     "did you mean '" + os::nearest(name, names) + "'?");
}

bool contains(const problem::Subtask& subtask, problem::TestIndex test) {
    return std::ranges::find(subtask.tests, test) != subtask.tests.end();
}

bool is_same_folder(const fs::path& first, const fs::path& second) {
    return !first.empty() && (first / "").lexically_normal() == (second / "").lexically_normal();
}

}  // namespace grader::authoring
