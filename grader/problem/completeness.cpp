#include "problem/completeness.h"

namespace grader::problem {
namespace {

void add_missing_files(const Problem& problem, const std::vector<TestIndex>& tests, const Origin& origin,
                       std::vector<Diagnostic>& faults) {
    for (const TestIndex index : tests) {
        const Test& test = problem.tests[index];
        const auto require = [&](const fs::path& file, const std::string& kind, const std::string& fix) {
            if (fs::is_regular_file(file)) return;
            faults.push_back({origin.file, origin.line,
                              "test " + test.name + " has no " + kind + ": " +
                                  file.lexically_relative(problem.root).string() + " is missing",
                              fix});
        };
        require(test.input, "input", "add the file, or remove the test");
        require(test.answer, "answer", "add the file, or let 'grader generate' write it with the reference");
    }
}

}  // namespace

std::vector<Diagnostic> missing_data(const Problem& problem) {
    std::vector<Diagnostic> faults;
    if (problem.samples.empty() && !problem.samples_folder.empty()) {
        faults.push_back(
            {problem.samples_origin.file, problem.samples_origin.line,
             "there are no samples in " + problem.samples_folder.lexically_relative(problem.root).string(),
             "put NAME.in and NAME.ans there, correct the path, or remove the key 'samples'"});
    }
    add_missing_files(problem, problem.samples, problem.samples_origin, faults);
    for (const Subtask& subtask : problem.subtasks) {
        // A folder that is named but holds nothing is a mistake even when included tests fill the subtask.
        if (subtask.tests.empty() || (subtask.own_tests.empty() && !subtask.folder.empty())) {
            const std::string folder = subtask.folder.lexically_relative(problem.root).string();
            faults.push_back({subtask.origin.file, subtask.origin.line,
                              "subtask '" + subtask.name + "' has no tests",
                              folder.empty() ? "give it tests, or remove it"
                                             : "put NAME.in and NAME.ans in " + folder +
                                                   ", run 'grader generate', or correct the path"});
        }
        add_missing_files(problem, subtask.own_tests, subtask.origin, faults);
    }
    return faults;
}

}  // namespace grader::problem
