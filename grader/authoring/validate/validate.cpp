#include "authoring/validate/validate.h"

#include <algorithm>
#include <array>
#include <set>

#include "authoring/validate/checks.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

struct Check {
    std::string_view name;
    void (*run)(Inquiry&);
};

constexpr auto checks = std::to_array<Check>({
    {"files", check_files},
    {"duplicates", check_duplicates},
    {"encoding", check_encoding},
    {"programs", check_programs},
    {"plan", check_plan},
    {"inputs", check_inputs},
    {"validator-junk", check_validator_junk},
    {"bounds", check_bounds},
    {"placement", check_placement},
    {"checker", check_checker},
    {"checker-junk", check_checker_junk},
    {"tolerance", check_tolerance},
    {"answers", check_answers},
    {"solutions", check_solutions},
    {"time-limit", check_time_limit},
});

/// Each word may be a list with commas.
std::set<std::string> known_checks(const std::vector<std::string>& words) {
    const std::vector<std::string> known = check_names();
    std::set<std::string> names;
    for (const std::string& word : words) {
        for (const std::string& name : os::split(word, ", ")) {
            if (std::ranges::count(known, name) == 0) {
                throw InputError("", 0, "there is no check '" + name + "'",
                                 "did you mean '" + os::nearest(name, known) +
                                     "'? The checks are: " + os::join(known, ", "));
            }
            names.insert(name);
        }
    }
    return names;
}

bool is_reported(const Validation& validation, const Diagnostic& fault) {
    return std::ranges::any_of(validation.checks, [&](const CheckResult& check) {
        return std::ranges::any_of(check.findings, [&](const Finding& finding) {
            return finding.diagnostic.file == fault.file && finding.diagnostic.line == fault.line &&
                   finding.diagnostic.cause == fault.cause;
        });
    });
}

/// A fault that stops several checks, such as a program that does not compile, is reported by the first.
void run_check(const Check& check, Inquiry& inquiry) {
    try {
        check.run(inquiry);
    } catch (const InputError& error) {
        for (const Diagnostic& fault : error.diagnostics()) {
            if (!is_reported(inquiry.validation, fault)) inquiry.add(Severity::error, fault);
        }
        const std::string& file = error.diagnostics().front().file;
        inquiry.result.summary = (file.empty() ? "a program" : file) + " must be corrected first";
        inquiry.result.skipped = inquiry.result.findings.empty();
    } catch (const std::runtime_error& error) {
        inquiry.add(Severity::judge_error, {.cause = error.what()});
        inquiry.result.summary = "it could not be finished on this host";
    }
}

}  // namespace

std::size_t CheckResult::count(Severity severity) const {
    return static_cast<std::size_t>(std::ranges::count(findings, severity, &Finding::severity));
}

std::size_t Validation::count(Severity severity) const {
    std::size_t total = 0;
    for (const CheckResult& check : checks) total += check.count(severity);
    return total;
}

void Inquiry::add(Severity severity, Diagnostic diagnostic) {
    result.findings.push_back({severity, std::move(diagnostic)});
}

void Inquiry::skip(std::string reason) {
    result.skipped = true;
    result.summary = std::move(reason);
}

bool Inquiry::skip_without_validator() {
    if (workshop.validators().empty()) skip("the package has no validator that can run here");
    return result.skipped;
}

void Inquiry::examine(std::size_t count, const std::function<std::optional<Finding>(std::size_t)>& item) {
    std::vector<std::optional<Finding>> findings(count);
    workshop.for_each(result.name, count, [&](std::size_t index) { findings[index] = item(index); });
    for (std::optional<Finding>& finding : findings) {
        if (finding) result.findings.push_back(std::move(*finding));
    }
}

const judge::TestCase& Inquiry::test_case(problem::TestIndex index) const {
    return workshop.judge().test_case(index);
}

std::string Inquiry::input_name(problem::TestIndex index) const {
    return workshop.shown(problem.tests[index].input);
}

std::string Inquiry::answer_name(problem::TestIndex index) const {
    return workshop.shown(problem.tests[index].answer);
}

bool Inquiry::has_input(problem::TestIndex index) const {
    return fs::is_regular_file(problem.tests[index].input);
}

std::vector<problem::TestIndex> Inquiry::complete_tests() const {
    std::vector<problem::TestIndex> tests;
    for (problem::TestIndex index = 0; index < problem.tests.size(); ++index) {
        if (has_input(index) && fs::is_regular_file(problem.tests[index].answer)) tests.push_back(index);
    }
    return tests;
}

std::vector<std::string> check_names() {
    std::vector<std::string> names;
    for (const Check& check : checks) names.emplace_back(check.name);
    return names;
}

Validation validate(Workshop& workshop, const ValidateOptions& options) {
    const std::set<std::string> only = known_checks(options.only);
    const std::set<std::string> skip = known_checks(options.skip);
    const judge::Executor& executor = workshop.engine().executor();
    const std::uint64_t started_before = executor.programs_started();
    Validation validation{.problem = workshop.problem().title(),
                          .time_limit = workshop.problem().limits.time,
                          .isolation = to_string(executor.protections().isolation),
                          .is_partial = !only.empty() || !skip.empty()};
    for (const Check& check : checks) {
        CheckResult result{.name = std::string(check.name)};
        if (!only.empty() && !only.contains(result.name)) continue;
        Inquiry inquiry{workshop, workshop.problem(), validation, result};
        if (skip.contains(result.name)) {
            inquiry.skip("as asked");
        } else {
            run_check(check, inquiry);
        }
        for (Finding& finding : result.findings) {
            if (finding.diagnostic.file.starts_with('/'))
                finding.diagnostic.file = workshop.shown(finding.diagnostic.file);
            if (options.strict && finding.severity == Severity::warning) finding.severity = Severity::error;
        }
        validation.checks.push_back(std::move(result));
    }
    validation.programs_started = executor.programs_started() - started_before;
    return validation;
}

}  // namespace grader::authoring
