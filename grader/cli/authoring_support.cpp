#include "cli/authoring_support.h"

#include <fmt/core.h>

#include <algorithm>

#include "os/text.h"

namespace grader::cli {
namespace {

/// JSON numbers are exact up to here.
constexpr std::int64_t greatest_count = 1'000'000'000'000'000;

std::uint64_t count_option(const std::string& name, const std::string& text) {
    const std::optional<std::int64_t> number = os::parse_integer(text);
    if (!number || *number < 0 || *number > greatest_count)
        throw InputError("", 0, name + " must be a whole number from 0 to 10^15, not '" + text + "'",
                         "write it like 7");
    return static_cast<std::uint64_t>(*number);
}

}  // namespace

authoring::OnProgress progress_on(Console& console) {
    return [&console](std::string_view activity, std::size_t done, std::size_t total) {
        console.progress(activity, done, std::max<std::size_t>(total, 1));
    };
}

problem::Source find_solution(const std::string& path, const std::string& language,
                              const problem::Problem& problem) {
    const fs::path file = fs::exists(path) ? fs::path(path) : problem.root / path;
    if (!fs::exists(file)) throw InputError(path, 0, "there is no such solution", "check the path");
    for (const problem::Solution& solution : problem.solutions) {
        std::error_code missing;
        if (!fs::equivalent(problem.root / solution.source.name, file, missing) &&
            !fs::equivalent(solution.source.main_file(), file, missing))
            continue;
        problem::Source source = solution.source;
        source.name = path;
        if (!language.empty()) source.language = language;
        return source;
    }
    if (!fs::is_regular_file(file))
        throw InputError(path, 0, "this is not a regular file", "name a source file");
    return problem::lone_source(file, language);
}

void SearchSettings::add_to(std::vector<Option>& options) {
    options.insert(
        options.end(),
        {{"--seed", &seed_, "N", fmt::format("Decides every random choice (default: {})", defaults_.seed)},
         {"--inputs", &inputs_, "N",
          fmt::format("How many small inputs to try (default: {})", defaults_.inputs)},
         {"--large", &large_inputs_, "N",
          fmt::format("Then this many of the plan's tests with new seeds (default: {})",
                      defaults_.large_inputs)},
         {"--time", &time_, "TIME",
          fmt::format("End the search after this long (default: {:.0f}s)",
                      in_seconds(defaults_.search_time))},
         {"--subtask", &subtask_, "NAME", "Keep to what this subtask allows"},
         {"--generator", &generators_, "LINE",
          "A template in place of the plan's, as in \"gen.cpp n=1..9\""}});
}

authoring::StressOptions SearchSettings::resolve(const problem::Problem& problem,
                                                 const fs::path& save_folder) const {
    authoring::StressOptions options = defaults_;
    if (!seed_.empty()) options.seed = count_option("--seed", seed_);
    if (inputs_ > 0) options.inputs = static_cast<std::size_t>(inputs_);
    if (!large_inputs_.empty()) options.large_inputs = count_option("--large", large_inputs_);
    if (!time_.empty()) options.search_time = duration_option("--time", time_);
    for (const std::string& line : generators_)
        options.templates.push_back(authoring::read_template(line, problem));
    if (!subtask_.empty()) {
        options.subtask = &authoring::subtask_named(problem, subtask_);
    } else if (!save_folder.empty()) {
        const auto home = std::ranges::find_if(problem.subtasks, [&](const problem::Subtask& subtask) {
            return authoring::is_same_folder(subtask.folder, fs::weakly_canonical(save_folder));
        });
        if (home != problem.subtasks.end()) options.subtask = &*home;
    }
    return options;
}

}  // namespace grader::cli
