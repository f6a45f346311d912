#include "formats/complete.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/time_limit.h"
#include "judge/exec/parallel.h"
#include "judge/exec/run_verdict.h"
#include "judge/judge.h"
#include "os/error.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using problem::Problem;

/// For the jury's solutions, while they write answers or are timed.
constexpr Duration generous_time = std::chrono::seconds(60);

class Completion {
public:
    Completion(Problem& problem, judge::Engine& engine, std::stop_token stop, const OnStep& on_step)
        : problem_(problem), engine_(engine), stop_(std::move(stop)), on_step_(on_step) {}

    void run() {
        // In a package of our own, an unknown language is a mistake to report.
        if (problem_.format != "native") leave_out_unknown_languages();
        problem::Pending& pending = problem_.pending;
        if (!pending.inputs.empty()) generate_inputs();
        if (!pending.answers.empty()) write_answers();
        if (pending.time_limit) {
            const InferredLimit inferred = infer_time_limit(with_generous_time(), engine_, stop_, on_step_);
            problem_.limits.time = inferred.limit;
            problem_.notes.push_back(inferred.explanation);
        }
        pending = {};
    }

private:
    void announce(const std::string& step) const {
        if (on_step_) on_step_(step);
    }

    void leave_out_unknown_languages() {
        std::vector<std::string> names;
        const auto leaves = [&](const auto& program) {
            if (engine_.languages().find_for(program.source) != nullptr) return false;
            const std::string& language = program.source.language;
            names.push_back(program.source.name + (language.empty() ? "" : " (" + language + ")"));
            return true;
        };
        std::erase_if(problem_.validators, leaves);
        std::erase_if(problem_.solutions, leaves);
        if (names.empty()) return;
        problem_.notes.push_back("left out, since languages.yaml does not have their languages: " +
                                 os::join(names, ", "));
    }

    /// The cache may drop the blob; the problem needs it for as long as it lives.
    fs::path keep(const judge::Blob& blob, const std::string& name) {
        fs::path file = kept_->path() / name;
        std::error_code other_disk;
        fs::create_hard_link(blob.path(), file, other_disk);
        if (other_disk) fs::copy_file(blob.path(), file);
        return file;
    }

    void make_room() {
        if (kept_) return;
        kept_ = std::make_shared<os::ClaimedFolder>();
        problem_.storage.push_back(kept_);
    }

    void generate_inputs() {
        const std::vector<problem::PendingInput>& recipes = problem_.pending.inputs;
        announce(fmt::format("generating {} tests", recipes.size()));
        make_room();
        std::map<std::string, judge::Program> generators;
        // One run of a generator may write the files of many tests.
        std::map<std::pair<std::string, std::vector<std::string>>, std::vector<std::string>> files;
        for (const problem::PendingInput& recipe : recipes) {
            if (!generators.contains(recipe.generator.name))
                generators.emplace(recipe.generator.name, engine_.build_or_throw(recipe.generator, stop_));
            if (!recipe.output_file.empty())
                files[{recipe.generator.name, recipe.arguments}].push_back(recipe.output_file);
        }
        judge::for_each_in_parallel(recipes.size(), engine_.executor().jobs(), [&](std::size_t position) {
            const problem::PendingInput& recipe = recipes[position];
            problem::Test& test = problem_.tests[recipe.test];
            judge::Job job = generators.at(recipe.generator.name).job(recipe.arguments, judge::jury_limits());
            job.reuse = judge::Reuse::if_successful;
            if (!recipe.output_file.empty())
                job.collect = files.at({recipe.generator.name, recipe.arguments});
            const judge::JobResult result = engine_.executor().run(job, stop_);
            const std::string subject =
                "cannot generate test " + test.name + ": " + recipe.generator.name + " ";
            if (!result.succeeded()) throw JudgeError(subject + judge::describe_failure(result, job.limits));
            const std::optional<judge::Blob> input =
                recipe.output_file.empty() ? result.output() : result.collected(recipe.output_file);
            if (!input) throw JudgeError(subject + "wrote no file named " + recipe.output_file);
            test.input = keep(*input, fmt::format("{}.in", recipe.test));
        });
        problem_.notes.push_back(
            fmt::format("{} tests are not in the package, and come from its generators", recipes.size()));
    }

    void write_answers() {
        const std::vector<problem::TestIndex>& tests = problem_.pending.answers;
        const problem::Solution* reference = problem_.reference();
        if (reference == nullptr) {
            throw InputError(
                problem_.root, 0,
                "test " + problem_.tests[tests.front()].name +
                    " has no answer, and there is no main solution in a known language to write it",
                "use the package that contains the answers");
        }
        announce(fmt::format("writing {} answers with {}", tests.size(), reference->source.name));
        make_room();
        const Problem relaxed = with_generous_time();
        judge::Judge judge(engine_, relaxed);
        const judge::Build build = judge.build(reference->source, stop_);
        if (!build.program)
            throw JudgeError(reference->source.name + " does not compile:\n" + build.compiler_output);

        judge::for_each_in_parallel(tests.size(), engine_.executor().jobs(), [&](std::size_t position) {
            problem::Test& test = problem_.tests[tests[position]];
            // Left for problem::missing_data to report.
            if (!fs::is_regular_file(test.input)) return;
            const judge::Blob input(test.input);
            const judge::Attempt attempt = judge.produce(
                *build.program, {input, engine_.store(""), test.checker_arguments, test.full_points},
                {.reuse = true}, stop_);
            if (!attempt.output) {
                throw JudgeError("cannot write the answer of test " + test.name + ": " +
                                 reference->source.name + " " + attempt.result.message);
            }
            test.answer = keep(*attempt.output, fmt::format("{}.ans", tests[position]));
        });
        problem_.notes.push_back(fmt::format("{} answers are not in the package, and come from {}",
                                             tests.size(), reference->source.name));
    }

    [[nodiscard]] Problem with_generous_time() const {
        Problem relaxed = problem_;
        relaxed.limits.time = std::max(relaxed.limits.time, generous_time);
        return relaxed;
    }

    Problem& problem_;
    judge::Engine& engine_;
    std::stop_token stop_;
    const OnStep& on_step_;
    std::shared_ptr<os::ClaimedFolder> kept_;
};

}  // namespace

void complete(Problem& problem, judge::Engine& engine, const std::stop_token& stop, const OnStep& on_step) {
    Completion(problem, engine, stop, on_step).run();
}

}  // namespace grader::formats
