#include "problem/problem.h"

#include <algorithm>
#include <set>

#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::problem {
namespace {

class IncludeResolver {
public:
    explicit IncludeResolver(Problem& problem) : problem_(problem) {}

    void resolve(Subtask& subtask) {
        if (resolved_.contains(subtask.name)) return;
        const auto repeated = std::ranges::find(trail_, subtask.name);
        if (repeated != trail_.end()) {
            const std::string cycle = os::join({repeated, trail_.end()}, " -> ") + " -> " + subtask.name;
            throw InputError(subtask.origin.file, subtask.origin.line, "the includes form a cycle: " + cycle,
                             "remove one of these includes; a subtask should include only easier ones");
        }
        trail_.push_back(subtask.name);
        std::vector<TestIndex> tests;
        for (const std::string& name : subtask.includes) {
            const std::vector<TestIndex>& included = tests_of(name, subtask);
            tests.insert(tests.end(), included.begin(), included.end());
        }
        std::ranges::sort(tests);
        tests.insert(tests.end(), subtask.own_tests.begin(), subtask.own_tests.end());
        if (std::ranges::is_sorted(subtask.own_tests)) std::ranges::sort(tests);
        std::set<TestIndex> seen;
        subtask.tests.clear();
        for (const TestIndex index : tests) {
            if (seen.insert(index).second) subtask.tests.push_back(index);
        }
        trail_.pop_back();
        resolved_.insert(subtask.name);
    }

private:
    const std::vector<TestIndex>& tests_of(const std::string& name, const Subtask& includer) {
        const auto included = std::ranges::find(problem_.subtasks, name, &Subtask::name);
        if (included != problem_.subtasks.end()) {
            resolve(*included);
            return included->tests;
        }
        if (name == samples_name) return problem_.samples;
        std::vector<std::string> names;
        for (const Subtask& other : problem_.subtasks) names.push_back(other.name);
        throw InputError(includer.origin.file, includer.origin.line,
                         "subtask '" + includer.name + "' includes '" + name + "', which is not a subtask",
                         "did you mean '" + os::nearest(name, names) + "'?");
    }

    Problem& problem_;
    std::set<std::string> resolved_;
    std::vector<std::string> trail_;
};

}  // namespace

fs::path JuryMain::folder() const {
    std::vector<fs::path> names;
    for (const SourceFile& file : files) names.emplace_back(file.name);
    return os::common_folder(names);
}

std::string Problem::title() const {
    if (names.contains("en")) return names.at("en");
    return names.empty() ? root.filename().string() : names.begin()->second;
}

double Problem::max_score() const {
    if (score_tree) return score_tree->max_score;
    double total = 0;
    for (const Subtask& subtask : subtasks) total += subtask.points;
    return total;
}

bool Problem::is_sample(TestIndex test) const {
    return std::ranges::count(samples, test) > 0;
}

Limits Problem::limits_for(const std::string& language) const {
    const auto found = language_limits.find(language);
    const LanguageLimits own = found == language_limits.end() ? LanguageLimits() : found->second;
    const auto time =
        std::chrono::round<Duration>(own.time.value_or(limits.time) * (own.time_factor * time_factor));
    return {time, own.memory.value_or(limits.memory), limits.output};
}

void Problem::require_sound(Flaw::Part part) const {
    std::vector<Diagnostic> faults;
    for (const Flaw& flaw : flaws) {
        if (flaw.part == part) faults.push_back(flaw.diagnostic);
    }
    if (!faults.empty()) throw InputError(std::move(faults));
}

fs::path Problem::plan_lock() const {
    if (plan.empty()) return {};
    return plan.extension() == ".lock" ? fs::path(plan.string() + ".lock")
                                       : fs::path(plan).replace_extension(".lock");
}

const Solution* Problem::reference() const {
    const auto found = std::ranges::find_if(solutions, &Solution::reference);
    return found == solutions.end() ? nullptr : &*found;
}

void resolve_includes(Problem& problem) {
    IncludeResolver resolver(problem);
    for (Subtask& subtask : problem.subtasks) resolver.resolve(subtask);
}

}  // namespace grader::problem
