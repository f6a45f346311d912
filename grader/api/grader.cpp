#include "grader/grader.h"

#include <fmt/core.h>

#include <utility>

#include "contest/inbox.h"
#include "formats/complete.h"
#include "formats/open.h"
#include "formats/unpack.h"
#include "judge/scheduler.h"
#include "judge/test_files.h"
#include "os/error.h"
#include "report/result_json.h"

namespace grader::api {
namespace {

/// The library's own exception types are not part of its interface.
template <typename Work>
auto with_public_errors(const Work& work) {
    try {
        return work();
    } catch (const grader::InputError& error) {
        throw InputError(error.what());
    } catch (const grader::Cancelled& error) {
        throw Cancelled(error.what());
    } catch (const JudgeError& error) {
        throw HostError(error.what());
    } catch (const fs::filesystem_error& error) {
        throw HostError(error.what());
    }
}

judge::EngineOptions engine_options(const Settings& settings) {
    judge::EngineOptions options{
        .jobs = settings.jobs,
        .cache = {.enabled = settings.use_cache, .folder = settings.cache_folder},
        .sandbox = {.allow_none = settings.unsafe_no_sandbox, .cgroup = settings.cgroup}};
    options.language_files.insert(options.language_files.end(), settings.language_files.begin(),
                                  settings.language_files.end());
    return options;
}

/// Through the command's own parsers, so that the bounds are the same.
formats::GivenLimits given_limits(const Limits& limits) {
    formats::GivenLimits given;
    if (limits.time) given.time = parse_duration(fmt::format("{:f}s", in_seconds(*limits.time)));
    if (limits.memory_bytes) given.memory = parse_bytes(fmt::format("{}B", *limits.memory_bytes));
    if (given.time.has_value() != limits.time.has_value() ||
        given.memory.has_value() != limits.memory_bytes.has_value())
        throw grader::InputError("", 0, "a limit is out of range",
                                 "give from 1 ms to a day, and from 1 B to 1024 GiB");
    return given;
}

problem::Submission submission_in(const contest::Inbox& inbox, const fs::path& path,
                                  const std::string& language, const judge::Languages& languages) {
    problem::Submission submission{.name = path};
    for (const contest::InboxFile& file : inbox.files) {
        if (!file.fault.empty())
            throw grader::InputError(path / file.name, 0, file.fault, "hand it in again");
        if (file.path.empty()) continue;
        if (languages.detect(file.path) == nullptr) {
            submission.outputs.push_back({file.name, file.path});
        } else if (std::exchange(submission.program, problem::lone_source(file.path, language))) {
            throw grader::InputError(path, 0, "this holds several programs", "leave one beside the outputs");
        }
    }
    return submission;
}

std::optional<double> known_score(Verdict verdict, double score) {
    return verdict == Verdict::JE ? std::nullopt : std::optional(score);
}

TestResult to_public(const judge::TestResult& test) {
    return {test.name, to_string(test.verdict), test.cpu, test.wall, test.memory.count(), test.message};
}

Result to_public(const judge::SubmissionResult& result) {
    const auto tests = [&](const std::vector<problem::TestIndex>& indices) {
        std::vector<TestResult> chosen;
        for (const problem::TestIndex index : indices) chosen.push_back(to_public(result.tests[index]));
        return chosen;
    };
    Result converted{.verdict = to_string(result.verdict),
                     .score = known_score(result.verdict, result.score),
                     .max_score = result.max_score,
                     .message = result.message,
                     .language = result.language,
                     .isolation = result.isolation,
                     .compiler_output = result.compiler_output,
                     .samples = tests(result.samples),
                     .json = report::to_json(result).dump()};
    for (const judge::SubtaskResult& subtask : result.subtasks) {
        converted.subtasks.push_back({subtask.name, to_string(subtask.verdict),
                                      known_score(subtask.verdict, subtask.score), subtask.max_score,
                                      tests(subtask.tests)});
    }
    return converted;
}

}  // namespace

struct Grader::State {
    explicit State(const Settings& settings) : engine(engine_options(settings)) {}

    judge::Engine engine;
};

struct Package::State {
    State(std::shared_ptr<judge::Engine> its_engine, problem::Problem its_problem)
        : engine(std::move(its_engine)), problem(std::move(its_problem)), judge(*engine, problem) {}

    std::shared_ptr<judge::Engine> engine;
    problem::Problem problem;
    judge::Judge judge;
};

Grader::Grader(const Settings& settings)
    : state_(with_public_errors([&] { return std::make_shared<State>(settings); })) {}

Package Grader::load(const fs::path& package, const std::stop_token& stop) const {
    return load_with_limits(package, {}, stop);
}

Package Grader::load_with_limits(const fs::path& package, const Limits& limits,
                                 const std::stop_token& stop) const {
    return with_public_errors([&] {
        problem::Problem problem = formats::open_package(package, given_limits(limits));
        formats::complete(problem, state_->engine, stop);
        if (const auto note = judge::note_on_test_files(problem)) problem.notes.push_back(*note);
        for (const problem::Flaw& flaw : problem.flaws) problem.notes.push_back(to_string(flaw.diagnostic));
        if (stop.stop_requested()) throw grader::Cancelled();
        const std::shared_ptr<judge::Engine> engine(state_, &state_->engine);
        return Package(std::make_shared<Package::State>(engine, std::move(problem)));
    });
}

std::string Package::title() const {
    return state_->problem.title();
}

double Package::max_score() const {
    return state_->problem.max_score();
}

std::vector<std::string> Package::notes() const {
    return state_->problem.notes;
}

bool Package::takes_outputs() const {
    return problem::takes_outputs(state_->problem.task);
}

Result Package::grade(const fs::path& submission, const GradeOptions& options) const {
    return with_public_errors([&] {
        const bool has_outputs = takes_outputs() && fs::exists(submission) &&
                                 (fs::is_directory(submission) || formats::is_archive(submission));
        if (!has_outputs && !fs::is_regular_file(submission)) {
            throw grader::InputError(submission, 0, "there is no such file", "check the path");
        }
        judge::GradeOptions inner{.all_tests = options.all_tests};
        if (options.on_progress) {
            inner.on_progress = [&](const judge::Progress& progress) {
                options.on_progress(
                    {progress.tests_done, progress.tests_total,
                     progress.test != nullptr ? std::optional(to_public(*progress.test)) : std::nullopt});
            };
        }
        const contest::Inbox inbox = has_outputs ? contest::collect_files({submission}) : contest::Inbox();
        const judge::Entry entry{
            &state_->judge,
            has_outputs ? submission_in(inbox, submission, options.language, state_->engine->languages())
                        : problem::Submission::of(problem::lone_source(submission, options.language))};
        Result result;
        judge::grade(
            {entry}, inner,
            [&](std::size_t, const judge::SubmissionResult& only) { result = to_public(only); },
            options.stop);
        return result;
    });
}

}  // namespace grader::api
