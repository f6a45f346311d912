// Checks of the jury's programs, and of the answers by them.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "authoring/validate/checks.h"
#include "authoring/wording.h"
#include "judge/checking/token_reader.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

using problem::TestIndex;

/// The first whole number in an answer whose neighbour would pass for it.
std::optional<Diagnostic> loose_integer(const Inquiry& inquiry, TestIndex index,
                                        const problem::Comparer& comparer) {
    judge::TokenReader reader(inquiry.problem.tests[index].answer);
    for (reader.skip_space(); !reader.ahead().empty(); reader.skip_space()) {
        const std::string_view token = reader.token();
        const auto value =
            token.find_first_of(".eE") == std::string_view::npos ? os::parse_real(token) : std::nullopt;
        if (value && std::max(comparer.absolute_tolerance.value_or(0),
                              comparer.relative_tolerance.value_or(0) * std::abs(*value)) >= 1) {
            return Diagnostic{
                inquiry.answer_name(index), static_cast<int>(reader.line()),
                "the tolerance covers integers too, so " + os::excerpt(token) + " may be off by one and pass",
                "set 'exact_integers: true', or write real numbers with a point"};
        }
        reader.advance(token.size());
    }
    return std::nullopt;
}

}  // namespace

void check_programs(Inquiry& inquiry) {
    Workshop& workshop = inquiry.workshop;
    std::vector<const problem::Source*> sources = workshop.judging_programs();
    for (const problem::JuryProgram& validator : inquiry.problem.validators) {
        if (std::ranges::count(workshop.validators(), &validator) > 0) {
            sources.push_back(&validator.source);
        } else {
            inquiry.add(Severity::warning, {validator.source.name, 0,
                                            "this validator is in no language known here, so it is not run",
                                            "add its language to languages.yaml, or write it in another"});
        }
    }
    if (sources.empty() && inquiry.result.findings.empty())
        return inquiry.skip("the package has no checker, interactor or validator to build");
    inquiry.examine(sources.size(), [&](std::size_t index) -> std::optional<Finding> {
        try {
            workshop.tool(*sources[index]);
            return std::nullopt;
        } catch (const InputError& error) {
            return Finding{Severity::error, error.diagnostics().front()};
        }
    });
    inquiry.result.summary = counted(sources.size(), "jury program") + " compiled";
}

void check_checker(Inquiry& inquiry) {
    if (interactor_of(inquiry.problem.task) != nullptr)
        return inquiry.skip("in an interactive problem, an answer is not an output");
    if (most_passes_of(inquiry.problem.task) > 1)
        return inquiry.skip("in a multi-pass problem, an answer is not an output");
    Workshop& workshop = inquiry.workshop;
    workshop.build_judging_programs();
    // With the other protocols, an answer file is often only a hint for the checker.
    const auto* checker = checker_of(inquiry.problem.task);
    const bool may_be_hint = checker != nullptr && checker->protocol != problem::Protocol::testlib;
    const std::vector<TestIndex> tests = inquiry.complete_tests();
    inquiry.examine(tests.size(), [&](std::size_t at) -> std::optional<Finding> {
        const judge::TestCase& test = inquiry.test_case(tests[at]);
        const judge::Ruling ruling = workshop.judge().check(test, test.answer, jury_run, workshop.stop());
        if (ruling.verdict == Verdict::AC) return std::nullopt;
        return Finding{
            may_be_hint && ruling.verdict != Verdict::JE ? Severity::warning : Severity::error,
            {inquiry.answer_name(tests[at]), 0,
             "the checker gives the jury's own answer " + to_string(ruling.verdict) + ": " + ruling.message,
             "correct the answer or the checker"}};
    });
    inquiry.result.summary = counted(tests.size(), "jury answer") + " put to the checker";
}

void check_tolerance(Inquiry& inquiry) {
    const auto* comparer = comparer_of(inquiry.problem.task);
    if (interactor_of(inquiry.problem.task) != nullptr || comparer == nullptr ||
        (!comparer->absolute_tolerance && !comparer->relative_tolerance))
        return inquiry.skip("the package sets no tolerance");
    inquiry.result.summary = "integers must match exactly";
    if (comparer->exact_integers) return;
    inquiry.result.summary = "the answers searched for integers that the tolerance blurs";
    for (const TestIndex index : inquiry.complete_tests()) {
        if (const auto fault = loose_integer(inquiry, index, *comparer))
            return inquiry.add(Severity::warning, *fault);
    }
}

void check_answers(Inquiry& inquiry) {
    Workshop& workshop = inquiry.workshop;
    const problem::Solution* reference = workshop.trusted_solution();
    if (reference == nullptr) {
        inquiry.result.summary = "nothing vouches for the answers";
        return inquiry.add(Severity::warning, {"", 0, "the package has no solution that is declared correct",
                                               "list one under 'solutions' with 'reference: true'"});
    }
    workshop.build_judging_programs();
    const judge::Program& program = workshop.solution(reference->source);
    const std::vector<TestIndex> tests = inquiry.complete_tests();
    inquiry.examine(tests.size(), [&](std::size_t at) -> std::optional<Finding> {
        const judge::TestResult result =
            workshop.judge().attempt(program, inquiry.test_case(tests[at]), jury_run, workshop.stop()).result;
        if (result.verdict == Verdict::AC) return std::nullopt;
        const bool is_answer = result.verdict == Verdict::WA || result.verdict == Verdict::PARTIAL ||
                               result.verdict == Verdict::JE;
        return Finding{
            Severity::error,
            {is_answer ? inquiry.answer_name(tests[at]) : inquiry.input_name(tests[at]), 0,
             fmt::format("{} gets {} here: {}", program.name, to_string(result.verdict), result.message),
             is_answer ? "correct the solution, or delete the answer and run 'grader generate'"
                       : "correct the solution, the test or the limits"}};
    });
    inquiry.result.summary = counted(tests.size(), "answer") + " compared with " + program.name;
}

}  // namespace grader::authoring
