// Checks of the test files themselves: which there are, and what bytes they hold.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "authoring/generate/ledger.h"
#include "authoring/validate/checks.h"
#include "authoring/wording.h"
#include "os/file.h"
#include "os/hash.h"
#include "os/text.h"
#include "problem/completeness.h"

namespace grader::authoring {
namespace {

using problem::TestIndex;

std::set<fs::path> test_folders(const problem::Problem& problem) {
    std::set<fs::path> folders;
    const auto add = [&](const fs::path& folder) {
        if (fs::is_directory(folder)) folders.insert((folder / "x").lexically_normal().parent_path());
    };
    add(problem.samples_folder);
    for (const problem::Subtask& subtask : problem.subtasks) add(subtask.folder);
    return folders;
}

void find_orphans(Inquiry& inquiry, const fs::path& folder, const std::set<fs::path>& used) {
    for (const fs::path& file : os::list_folder(folder)) {
        const std::string name = os::lower_case(file.filename().string());
        if (used.contains(file) || name.starts_with('.')) continue;
        const std::string shown = inquiry.workshop.shown(file);
        if (name.ends_with(".ans")) {
            inquiry.add(Severity::error,
                        {shown, 0, "this answer has no input", "add the input, or remove the answer"});
        } else if (name.ends_with(set_aside_suffix)) {
            inquiry.add(Severity::warning,
                        {shown, 0, "'generate' set this hand-edited file aside, and no test uses it",
                         "give it a test's name that is not in the plan, or remove it"});
        } else if (name.ends_with(".in") || name.ends_with(".out") || name.ends_with(".in.txt") ||
                   name.ends_with(".ans.txt")) {
            inquiry.add(Severity::warning, {shown, 0, "this looks like test data, but no test uses it",
                                            "name a test's files NAME.in and NAME.ans, or remove it"});
        }
    }
}

/// Tests beside or beneath the known folders, which someone probably forgot to list.
void find_unlisted_folders(Inquiry& inquiry, const std::set<fs::path>& folders,
                           const std::set<fs::path>& used) {
    std::set<fs::path> places = folders;
    for (const fs::path& folder : folders) {
        if (os::is_within(folder.parent_path(), inquiry.problem.root)) places.insert(folder.parent_path());
    }
    const auto is_unused_test = [&](const fs::path& file) {
        return file.extension() == ".in" && !used.contains(file) &&
               fs::exists(fs::path(file).replace_extension(".ans"));
    };
    for (const fs::path& place : places) {
        for (const fs::path& folder : os::list_folder(place)) {
            if (folders.contains(folder) || !fs::is_directory(folder) ||
                folder.filename().string().starts_with('.'))
                continue;
            if (std::ranges::any_of(os::list_folder(folder), is_unused_test)) {
                inquiry.add(Severity::warning,
                            {inquiry.workshop.shown(folder), 0, "no subtask uses the tests in this folder",
                             "name it under a subtask's 'tests', or remove it"});
            }
        }
    }
}

Finding duplicate(const Inquiry& inquiry, TestIndex copy, const std::vector<TestIndex>& earlier) {
    const problem::Problem& problem = inquiry.problem;
    const auto finding = [&](Severity severity, TestIndex original, const std::string& more,
                             const std::string& fix) {
        return Finding{
            severity,
            {inquiry.input_name(copy), 0, "the same input as " + inquiry.input_name(original) + more, fix}};
    };
    for (const problem::Subtask& subtask : problem.subtasks) {
        if (!contains(subtask, copy)) continue;
        for (const TestIndex original : earlier) {
            if (contains(subtask, original))
                return finding(Severity::error, original, ", and " + subtask.name + " has both",
                               "remove or change one of them");
        }
    }
    if (problem.is_sample(copy))
        return finding(Severity::error, earlier.back(), "", "remove or change one of them");
    if (problem.is_sample(earlier.back()))
        return finding(Severity::note, earlier.back(), ", a sample",
                       "'includes: [samples]' scores the samples without a copy");
    return finding(Severity::warning, earlier.back(), ", so it runs twice", "share it through 'includes'");
}

std::optional<Finding> stray_bytes(const fs::path& file, const std::string& shown) {
    if (!fs::is_regular_file(file)) return std::nullopt;
    const std::string bytes = os::read_file(file, gib(4));
    const auto error = [&](std::ptrdiff_t line, const std::string& cause, const std::string& fix) {
        return Finding{Severity::error, {shown, static_cast<int>(line), cause, fix}};
    };
    if (bytes.starts_with(os::utf8_bom))
        return error(1, "the file starts with a byte order mark (BOM)", "save it as UTF-8 without a BOM");
    if (os::has_utf16_bom(bytes))
        return error(1, "the file is UTF-16, with a byte order mark (BOM)", "save it as UTF-8 without a BOM");
    const std::size_t at = std::min(bytes.find('\r'), bytes.find('\0'));
    if (at == std::string::npos) return std::nullopt;
    const std::string_view before = std::string_view(bytes).substr(0, at);
    const std::ptrdiff_t line = std::ranges::count(before, '\n') + 1;
    const std::size_t column = at - (before.rfind('\n') + 1) + 1;
    if (bytes[at] == '\0')
        return error(line, fmt::format("a NUL byte in column {}, as in UTF-16", column),
                     "save the file as UTF-8 text");
    return error(line, fmt::format("a carriage return (\\r) in column {}", column),
                 "save the file with LF line ends; with git, mark test data '-text' in .gitattributes");
}

int first_different_line(const std::string& first, const std::string& second) {
    const auto difference = std::ranges::mismatch(first, second).in1;
    return static_cast<int>(std::count(first.begin(), difference, '\n')) + 1;
}

std::optional<Finding> compare_with_plan(Inquiry& inquiry, const Recipe& recipe, const Ledger& ledger) {
    const auto error = [&](const std::string& cause, const std::string& fix) {
        return Finding{Severity::error,
                       {recipe.origin.file, recipe.origin.line, recipe.name + ": " + cause, fix}};
    };
    const Product made = inquiry.workshop.generate(recipe);
    if (!made.file) return error(made.failure, "correct the line or the generator");
    if (!fs::is_regular_file(recipe.input))
        return error("the test has not been generated", "run 'grader generate'");
    if (os::hash_file(recipe.input) == made.file->hash()) return std::nullopt;
    const bool is_handwork = !ledger.vouches_for(recipe.input);
    return Finding{
        Severity::error,
        {inquiry.workshop.shown(recipe.input),
         first_different_line(os::read_file(recipe.input), made.file->read()),
         fmt::format("this is not what {}:{} generates", recipe.origin.file, recipe.origin.line),
         is_handwork ? "to keep it as a hand-made test, remove that line; otherwise run 'grader generate'"
                     : "run 'grader generate'; if this comes back, the generator is not deterministic"}};
}

}  // namespace

void check_files(Inquiry& inquiry) {
    const problem::Problem& problem = inquiry.problem;
    for (Diagnostic& fault : problem::missing_data(problem)) inquiry.add(Severity::error, std::move(fault));
    if (!problem.samples_folder.empty() && problem.samples.empty()) {
        inquiry.add(Severity::warning,
                    {inquiry.workshop.shown(problem.samples_folder), 0, "there are no samples",
                     "put NAME.in and NAME.ans there, or correct the path"});
    }
    std::set<fs::path> used;
    for (const problem::Test& test : problem.tests) used.insert({test.input, test.answer});
    const std::set<fs::path> folders = test_folders(problem);
    for (const fs::path& folder : folders) find_orphans(inquiry, folder, used);
    // Other formats keep more than tests there, such as cases for the validators.
    if (problem.format == "native") find_unlisted_folders(inquiry, folders, used);
    inquiry.result.summary =
        counted(problem.tests.size(), "test") + " in " + counted(problem.subtasks.size(), "subtask");
}

void check_duplicates(Inquiry& inquiry) {
    std::map<std::string, std::vector<TestIndex>> by_content;
    for (TestIndex index = 0; index < inquiry.problem.tests.size(); ++index) {
        if (!inquiry.has_input(index)) continue;
        const judge::TestCase& test = inquiry.test_case(index);
        std::vector<TestIndex>& same = by_content[test.input.hash() + os::hash_parts(test.checker_arguments)];
        if (!same.empty()) inquiry.result.findings.push_back(duplicate(inquiry, index, same));
        same.push_back(index);
    }
    inquiry.result.summary = counted(by_content.size(), "different input");
}

void check_encoding(Inquiry& inquiry) {
    std::vector<fs::path> files;
    for (const problem::Test& test : inquiry.problem.tests)
        files.insert(files.end(), {test.input, test.answer});
    inquiry.examine(files.size(), [&](std::size_t index) {
        return stray_bytes(files[index], inquiry.workshop.shown(files[index]));
    });
    inquiry.result.summary = counted(files.size(), "file") + " searched for CR, BOM and NUL";
}

void check_plan(Inquiry& inquiry) {
    if (inquiry.problem.plan.empty()) return inquiry.skip("the package has no plan");
    const Plan plan = read_plan(inquiry.problem);
    const Ledger ledger = Ledger::load(inquiry.problem);
    inquiry.examine(plan.tests.size(),
                    [&](std::size_t index) { return compare_with_plan(inquiry, plan.tests[index], ledger); });
    std::set<fs::path> planned;
    for (const Recipe& recipe : plan.tests) planned.insert(recipe.input);
    std::size_t hand_made = 0;
    for (const problem::Test& test : inquiry.problem.tests) {
        if (planned.contains(test.input)) continue;
        ++hand_made;
        if (ledger.vouches_for(test.input)) {
            inquiry.add(Severity::warning, {inquiry.workshop.shown(test.input), 0,
                                            "this test was generated, but the plan no longer has it",
                                            "run 'grader generate' to remove it, or rename it to keep it"});
        }
    }
    inquiry.result.summary =
        fmt::format("{} regenerated, {} hand-made", counted(plan.tests.size(), "test"), hand_made);
}

}  // namespace grader::authoring
