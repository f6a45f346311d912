// Checks that ask the validators about the tests.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "authoring/validate/checks.h"
#include "authoring/wording.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

using problem::Subtask;
using problem::TestIndex;

std::optional<Finding> validate_test(Inquiry& inquiry, TestIndex index) {
    if (!inquiry.has_input(index)) return std::nullopt;
    Inspection first;
    std::vector<std::string> refusers;
    const auto inspect = [&](const Subtask* subtask) {
        Inspection inspection = inquiry.workshop.inspect(inquiry.test_case(index).input, subtask);
        if (!inspection.objection) return;
        if (refusers.empty()) first = std::move(inspection);
        refusers.push_back(subtask == nullptr ? "the samples" : subtask->name);
    };
    if (inquiry.problem.is_sample(index)) inspect(nullptr);
    for (const Subtask& subtask : inquiry.problem.subtasks) {
        if (contains(subtask, index)) inspect(&subtask);
    }
    if (refusers.empty()) return std::nullopt;
    return Finding{Severity::error,
                   {inquiry.input_name(index), first.line,
                    "not valid for " + some_of(refusers) + ": " + *first.objection,
                    "correct the test, or move it to a subtask that allows it"}};
}

/// The union of testlib's logs, whose lines read `"n": min-value-hit max-value-hit` or `feature "x": hit`.
class Coverage {
public:
    void add(const std::string& log) {
        for (const std::string& line : os::lines_of(log)) {
            const std::size_t open = line.find('"');
            const std::size_t close = line.rfind("\":");
            if (close == std::string::npos || close <= open) continue;
            const std::string name = os::excerpt(line.substr(open + 1, close - open - 1));
            const auto note = [&](const std::string& gap, std::string_view mark) {
                reached_[gap] = reached_[gap] || line.find(mark, close) != std::string::npos;
            };
            if (line.starts_with("feature ")) note("no test has the feature " + name, "hit");
            if (open != 0) continue;
            note(name + " never reaches its minimum", "min-value-hit");
            note(name + " never reaches its maximum", "max-value-hit");
        }
    }

    [[nodiscard]] std::size_t size() const { return reached_.size(); }

    [[nodiscard]] std::vector<std::string> gaps() const {
        std::vector<std::string> gaps;
        for (const auto& [gap, is_reached] : reached_) {
            if (!is_reached) gaps.push_back(gap);
        }
        return gaps;
    }

private:
    std::map<std::string, bool> reached_;
};

/// The own tests of later subtasks that this one has neither itself nor as a copy.
std::vector<TestIndex> harder_tests(const Inquiry& inquiry, std::size_t position) {
    const std::vector<Subtask>& subtasks = inquiry.problem.subtasks;
    std::set<std::string> seen;
    std::vector<TestIndex> tests;
    const auto is_new = [&](TestIndex index) {
        return inquiry.has_input(index) && seen.insert(inquiry.test_case(index).input.hash()).second;
    };
    for (const TestIndex index : subtasks[position].tests) is_new(index);
    for (std::size_t later = position + 1; later < subtasks.size(); ++later)
        std::ranges::copy_if(subtasks[later].own_tests, std::back_inserter(tests), is_new);
    return tests;
}

}  // namespace

void check_inputs(Inquiry& inquiry) {
    if (inquiry.problem.validators.empty()) {
        inquiry.result.summary = "nothing vouches for the inputs";
        return inquiry.add(Severity::warning, {"", 0, "the package has no validator",
                                               "write one, and name it under 'validator'"});
    }
    if (inquiry.skip_without_validator()) return;
    inquiry.examine(inquiry.problem.tests.size(),
                    [&](TestIndex index) { return validate_test(inquiry, index); });
    inquiry.result.summary =
        counted(inquiry.problem.tests.size(), "input") + ", each under every subtask that has it";
}

void check_bounds(Inquiry& inquiry) {
    if (inquiry.skip_without_validator()) return;
    std::size_t bounds = 0;
    std::size_t missed = 0;
    for (const Subtask& subtask : inquiry.problem.subtasks) {
        std::mutex mutex;
        Coverage coverage;
        inquiry.workshop.for_each("bounds", subtask.tests.size(), [&](std::size_t position) {
            const TestIndex index = subtask.tests[position];
            if (!inquiry.has_input(index)) return;
            const Inspection inspection = inquiry.workshop.inspect(inquiry.test_case(index).input, &subtask);
            const std::scoped_lock lock(mutex);
            coverage.add(inspection.bounds_log);
        });
        const std::vector<std::string> gaps = coverage.gaps();
        bounds += coverage.size();
        missed += gaps.size();
        if (gaps.empty()) continue;
        inquiry.add(Severity::warning, {subtask.origin.file, subtask.origin.line,
                                        "in " + subtask.name + ", " + some_of(gaps, 20),
                                        "add a test that does, or tighten the bound"});
    }
    if (bounds == 0) return inquiry.skip("no validator wrote a log of bounds for --testOverviewLogFileName");
    inquiry.result.summary =
        fmt::format("{} of {} reached, over all subtasks", bounds - missed, counted(bounds, "bound"));
}

void check_placement(Inquiry& inquiry) {
    if (inquiry.skip_without_validator()) return;
    const std::vector<Subtask>& subtasks = inquiry.problem.subtasks;
    std::size_t tried = 0;
    std::size_t fitting = 0;
    for (std::size_t position = 0; position < subtasks.size(); ++position) {
        const Subtask& subtask = subtasks[position];
        const std::vector<TestIndex> tests = harder_tests(inquiry, position);
        std::vector<std::string> names(tests.size());
        inquiry.workshop.for_each("placement", tests.size(), [&](std::size_t at) {
            if (!inquiry.workshop.inspect(inquiry.test_case(tests[at]).input, &subtask).objection)
                names[at] = inquiry.problem.tests[tests[at]].name;
        });
        std::erase(names, "");
        tried += tests.size();
        fitting += names.size();
        if (names.empty()) continue;
        inquiry.add(Severity::note,
                    {subtask.origin.file, subtask.origin.line,
                     fmt::format("{} lacks {} that would fit it: {}", subtask.name,
                                 counted(names.size(), "later test"), some_of(names)),
                     "a test that moves there guards both subtasks, if the later includes the earlier"});
    }
    if (tried == 0) return inquiry.skip("no subtask has tests that an earlier one lacks");
    const bool is_unconstrained = std::ranges::all_of(subtasks, [&](const Subtask& subtask) {
        return subtask.constraints.empty() &&
               subtask.validator_arguments == subtasks.front().validator_arguments;
    });
    if (is_unconstrained && fitting == tried) {
        inquiry.result.findings.clear();
        return inquiry.skip("the validator does not tell the subtasks apart");
    }
    inquiry.result.summary = "every test tried under each earlier subtask";
}

}  // namespace grader::authoring
