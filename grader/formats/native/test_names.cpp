#include "formats/native/test_names.h"

#include "formats/unicode.h"
#include "os/text.h"

namespace grader::formats {

TestNames::TestNames(const problem::Problem& problem) {
    for (const problem::Subtask& subtask : problem.subtasks)
        tests_[composed(subtask.name)] = subtask.own_tests;
    for (problem::TestIndex index = 0; index < problem.tests.size(); ++index) {
        const std::string name = composed(problem.tests[index].name);
        tests_[name] = {index};
        tests_.try_emplace(name.substr(0, name.find('/')), problem.samples);
    }
}

const std::vector<problem::TestIndex>& TestNames::find(const std::string& name,
                                                       const problem::Yaml& place) const {
    if (const auto found = tests_.find(composed(name)); found != tests_.end()) return found->second;
    std::vector<std::string> names;
    for (const auto& [known, tests] : tests_) names.push_back(known);
    place.fail("there is no test or subtask '" + name + "'",
               "did you mean '" + os::nearest(name, names) + "'?");
}

}  // namespace grader::formats
