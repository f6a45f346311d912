#include "judge/selection.h"

#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "os/error.h"
#include "os/text.h"

namespace grader::judge {
namespace {

using problem::TestIndex;

template <typename Named>
[[noreturn]] void refuse(const std::string& cause, const std::string& word, const std::vector<Named>& known) {
    std::vector<std::string> names;
    for (const Named& item : known) names.push_back(item.name);
    throw InputError("", 0, cause + " '" + os::excerpt(word) + "'",
                     "did you mean '" + os::excerpt(os::nearest(word, names), 200) + "'?");
}

const std::vector<TestIndex>& tests_of(const problem::Problem& problem, const std::string& name) {
    const auto found = std::ranges::find(problem.subtasks, name, &problem::Subtask::name);
    if (found != problem.subtasks.end()) return found->tests;
    if (name == problem::samples_name && !problem.samples.empty()) return problem.samples;
    refuse("there is no subtask", name, problem.subtasks);
}

std::vector<TestIndex> tests_matching(const problem::Problem& problem, const std::string& pattern) {
    std::vector<TestIndex> found;
    for (TestIndex index = 0; index < problem.tests.size(); ++index) {
        const std::string& name = problem.tests[index].name;
        // A whole name means that test alone, even if it holds brackets.
        if (name == pattern) return {index};
        const std::string last_part = name.substr(name.rfind('/') + 1);
        if (fnmatch(pattern.c_str(), name.c_str(), 0) == 0 ||
            fnmatch(pattern.c_str(), last_part.c_str(), 0) == 0)
            found.push_back(index);
    }
    if (found.empty()) refuse("no test matches", pattern, problem.tests);
    return found;
}

}  // namespace

std::vector<TestIndex> select_tests(const problem::Problem& problem, const std::vector<std::string>& subtasks,
                                    const std::vector<std::string>& patterns) {
    std::set<TestIndex> selected;
    const auto add = [&](const std::vector<TestIndex>& tests) {
        selected.insert(tests.begin(), tests.end());
    };
    for (const std::string& name : subtasks) add(tests_of(problem, name));
    for (const std::string& pattern : patterns) add(tests_matching(problem, pattern));
    return {selected.begin(), selected.end()};
}

}  // namespace grader::judge
