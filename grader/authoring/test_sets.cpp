#include "authoring/test_sets.h"

#include <algorithm>
#include <numeric>

#include "os/text.h"

namespace grader::authoring {

std::vector<problem::TestIndex> all_tests(const problem::Problem& problem) {
    std::vector<problem::TestIndex> tests(problem.tests.size());
    std::iota(tests.begin(), tests.end(), 0);
    return tests;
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

std::vector<const problem::Subtask*> subtasks_with(const problem::Problem& problem, problem::TestIndex test) {
    std::vector<const problem::Subtask*> subtasks;
    if (problem.is_sample(test)) subtasks.push_back(nullptr);
    for (const problem::Subtask& subtask : problem.subtasks) {
        if (contains(subtask, test)) subtasks.push_back(&subtask);
    }
    return subtasks;
}

const problem::Subtask* owner_of(const problem::Problem& problem, problem::TestIndex test) {
    const auto found = std::ranges::find_if(problem.subtasks, [&](const problem::Subtask& subtask) {
        return std::ranges::count(subtask.own_tests, test) > 0;
    });
    return found == problem.subtasks.end() ? nullptr : &*found;
}

bool is_same_folder(const fs::path& first, const fs::path& second) {
    return !first.empty() && (first / "").lexically_normal() == (second / "").lexically_normal();
}

}  // namespace grader::authoring
