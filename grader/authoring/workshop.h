#pragma once

#include <functional>
#include <map>
#include <mutex>

#include "authoring/generate/plan.h"
#include "judge/judge.h"
#include "os/error.h"

namespace grader::authoring {

/// Called from any thread.
using OnProgress = std::function<void(std::string_view activity, std::size_t done, std::size_t total)>;

/// How the jury's solutions run. Twice the time limit shows how much room a timeout has.
inline constexpr judge::RunOptions jury_run{.reuse = true, .overtime = 2};

/// Inputs that are made once, as in a stress test, would only crowd the cache.
enum class Caching { on, off };

/// What the validators make of an input.
struct Inspection {
    std::optional<std::string> objection;  ///< Nothing when it is valid.
    int line = 0;                          ///< The one that the objection names, if any.
    std::string bounds_log;
};

/// A file that a program made, or else why it made none.
struct Product {
    std::optional<judge::Blob> file;
    std::string failure;  ///< Starts with the program's name.
};

/// A problem with the jury's programs at hand, each built on first use. Safe for many threads.
/// A program that does not compile throws InputError.
class Workshop {
public:
    /// The engine and the problem must outlive it.
    Workshop(judge::Engine& engine, const problem::Problem& problem, std::stop_token stop = {},
             OnProgress on_progress = {});

    [[nodiscard]] judge::Judge& judge() { return judge_; }
    [[nodiscard]] judge::Engine& engine() const { return judge_.engine(); }
    [[nodiscard]] const problem::Problem& problem() const { return judge_.problem(); }
    [[nodiscard]] const std::stop_token& stop() const { return stop_; }

    /// Relative to the package, if it lies within.
    [[nodiscard]] std::string shown(const fs::path& path) const;
    void progress(std::string_view activity, std::size_t done, std::size_t total) const;
    /// In parallel, with progress.
    void for_each(std::string_view activity, std::size_t count, const std::function<void(std::size_t)>& work);

    const judge::Program& tool(const problem::Source& source);
    /// As a submission is built.
    const judge::Program& solution(const problem::Source& source);
    /// The checker and the interactor, as far as they are programs.
    [[nodiscard]] std::vector<const problem::Source*> judging_programs() const;
    void build_judging_programs();

    /// The reference, or else the first solution that is declared correct; null when there is neither.
    [[nodiscard]] const problem::Solution* trusted_solution() const;
    /// Those in a language that the grader knows.
    [[nodiscard]] const std::vector<const problem::JuryProgram*>& validators() const { return validators_; }

    /// Without a subtask, the input is checked as a sample is.
    Inspection inspect(const judge::Blob& input, const problem::Subtask* subtask,
                       Caching caching = Caching::on);
    Product generate(const Recipe& recipe, Caching caching = Caching::on);
    /// What a solution prints or, in an interactive problem, what the interactor records of it.
    Product answer(const judge::Program& solution, const judge::Blob& input, Caching caching = Caching::on);

private:
    struct Built {
        std::mutex mutex;
        std::optional<judge::Build> build;
    };

    const judge::Program& built(const problem::Source& source, bool is_solution);

    judge::Judge judge_;
    std::stop_token stop_;
    OnProgress on_progress_;
    std::vector<const problem::JuryProgram*> validators_;
    std::mutex programs_mutex_;
    std::map<std::string, Built> programs_;
};

/// Throws InputError, with the nearest name, when there is no such subtask.
const problem::Subtask& subtask_named(const problem::Problem& problem, const std::string& name);

/// Among its own tests or those that it includes.
bool contains(const problem::Subtask& subtask, problem::TestIndex test);

/// Whether two paths name one folder, judging by the names alone.
bool is_same_folder(const fs::path& first, const fs::path& second);

}  // namespace grader::authoring
