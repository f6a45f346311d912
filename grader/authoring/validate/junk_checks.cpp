// Checks that the validator and the checker can say no.

#include <algorithm>
#include <set>

#include "authoring/validate/checks.h"
#include "authoring/wording.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

using problem::TestIndex;

constexpr std::size_t most_models = 3;
constexpr std::string_view white_space = " \t\r\n";

struct Junk {
    std::string description;
    std::string bytes;
    TestIndex model = 0;  ///< The test that it was made from.
    Severity severity = Severity::error;
    bool is_partly_right = false;
};

std::string binary_bytes() {
    std::string bytes;
    for (unsigned index = 0; index < 512; ++index) bytes += static_cast<char>((index * 167U) + 129U);
    return bytes;
}

std::vector<Junk> junk_from(const std::string& text, TestIndex model) {
    std::vector<Junk> junk{{"binary bytes", binary_bytes(), model}};
    junk.push_back({"extra tokens at the end", text + "\n42 junk\n", model, Severity::error, true});
    if (text.ends_with('\n')) junk.back().bytes.erase(text.size(), 1);
    const std::size_t last = text.find_last_not_of(white_space);
    if (last == std::string::npos) return junk;
    junk.push_back({"an empty file", "", model});
    const std::size_t gap = text.find_last_of(white_space, last);
    if (gap != std::string::npos && !os::trim(text.substr(0, gap)).empty())
        junk.push_back(
            {"a truncated file, without its last token", text.substr(0, gap), model, Severity::error, true});
    return junk;
}

/// The smallest, the middle and the largest, by the size of one of their files.
std::vector<TestIndex> models_among(const Inquiry& inquiry, std::vector<TestIndex> tests,
                                    fs::path problem::Test::* file) {
    std::map<TestIndex, std::uintmax_t> sizes;
    for (const TestIndex index : tests) sizes[index] = fs::file_size(inquiry.problem.tests[index].*file);
    std::ranges::stable_sort(tests, {}, [&](TestIndex index) { return sizes[index]; });
    if (tests.size() <= most_models) return tests;
    return {tests.front(), tests[tests.size() / 2], tests.back()};
}

/// One finding for each kind of junk is enough.
void examine_junk(Inquiry& inquiry, const std::vector<Junk>& junk,
                  const std::function<std::optional<Finding>(const Junk&)>& examine) {
    std::vector<std::optional<Finding>> findings(junk.size());
    inquiry.workshop.for_each(inquiry.result.name, junk.size(),
                              [&](std::size_t at) { findings[at] = examine(junk[at]); });
    std::set<std::string> reported;
    for (std::size_t at = 0; at < junk.size(); ++at) {
        if (findings[at] && reported.insert(junk[at].description).second)
            inquiry.result.findings.push_back(*findings[at]);
    }
}

const problem::Subtask* home_of(const problem::Problem& problem, TestIndex index) {
    const auto found = std::ranges::find_if(problem.subtasks, [&](const problem::Subtask& subtask) {
        return std::ranges::count(subtask.own_tests, index) > 0;
    });
    return found == problem.subtasks.end() ? nullptr : &*found;
}

std::optional<Finding> judge_ruling(const Inquiry& inquiry, const Junk& junk, Verdict verdict,
                                    const std::string& message) {
    const std::vector<const problem::Source*> programs = inquiry.workshop.judging_programs();
    const std::string file = programs.empty() ? "problem.yaml" : programs.back()->name;
    const std::string output =
        junk.description + " as the output for " + inquiry.problem.tests[junk.model].name;
    if (verdict == Verdict::JE) {
        return Finding{Severity::error,
                       {file, 0, "it fails on " + output + ": " + message,
                        "whatever a contestant prints must end in a verdict"}};
    }
    if (verdict == Verdict::AC)
        return Finding{Severity::error,
                       {file, 0, "it accepts " + output, "check every token, and the end of the output"}};
    if (verdict == Verdict::PARTIAL && !junk.is_partly_right)
        return Finding{Severity::warning,
                       {file, 0, "it gives points for " + output, "give none for an unreadable output"}};
    return std::nullopt;
}

/// A shell script stands in for a contestant who says junk, or nothing.
void check_interactor_junk(Inquiry& inquiry, const std::vector<TestIndex>& models) {
    std::vector<Junk> junk;
    for (const TestIndex model : models) {
        junk.push_back({"an empty file", "#!/bin/sh\n", model});
        junk.push_back({"binary bytes", "#!/bin/sh\nprintf '\\201\\000\\377\\033 \\376\\001\\n'\n", model});
    }
    Workshop& workshop = inquiry.workshop;
    examine_junk(inquiry, junk, [&](const Junk& item) {
        const judge::Blob script = workshop.engine().store(item.bytes);
        const judge::Program program = workshop.engine().build_or_throw(
            problem::lone_source(script.path(), std::string(judge::binary_language)), workshop.stop());
        const judge::TestResult result =
            workshop.judge()
                .attempt(program, inquiry.test_case(item.model), jury_run, workshop.stop())
                .result;
        return judge_ruling(inquiry, item, result.verdict, result.message);
    });
    inquiry.result.summary = counted(junk.size(), "senseless conversation");
}

}  // namespace

void check_validator_junk(Inquiry& inquiry) {
    if (inquiry.skip_without_validator()) return;
    Workshop& workshop = inquiry.workshop;
    std::vector<TestIndex> tests;
    bool may_be_empty = false;
    for (TestIndex index = 0; index < inquiry.problem.tests.size(); ++index) {
        if (!inquiry.has_input(index)) continue;
        tests.push_back(index);
        may_be_empty = may_be_empty || fs::is_empty(inquiry.problem.tests[index].input);
    }
    std::vector<Junk> junk;
    for (const TestIndex model : models_among(inquiry, tests, &problem::Test::input)) {
        const judge::Blob& input = inquiry.test_case(model).input;
        if (workshop.inspect(input, home_of(inquiry.problem, model)).objection) continue;
        const std::string text = input.read();
        std::ranges::move(junk_from(text, model), std::back_inserter(junk));
        junk.push_back(
            {"a byte order mark (BOM)", std::string(os::utf8_bom) + text, model, Severity::warning});
        if (text.find('\n') != std::string::npos)
            junk.push_back({"CRLF line ends", os::replace_all(text, "\n", "\r\n"), model, Severity::warning});
    }
    if (may_be_empty) std::erase_if(junk, [](const Junk& item) { return item.bytes.empty(); });
    if (junk.empty()) return inquiry.skip("there is no valid input to spoil");
    examine_junk(inquiry, junk, [&](const Junk& item) -> std::optional<Finding> {
        if (workshop.inspect(workshop.engine().store(item.bytes), home_of(inquiry.problem, item.model))
                .objection)
            return std::nullopt;
        return Finding{
            item.severity,
            {workshop.validators().front()->source.name, 0,
             "it accepts " + item.description + ", tried on " + inquiry.problem.tests[item.model].name,
             "read every byte strictly, up to the end of the file"}};
    });
    inquiry.result.summary = counted(junk.size(), "spoilt input");
}

void check_checker_junk(Inquiry& inquiry) {
    Workshop& workshop = inquiry.workshop;
    workshop.build_judging_programs();
    const std::vector<TestIndex> models =
        models_among(inquiry, inquiry.complete_tests(), &problem::Test::answer);
    if (models.empty()) return inquiry.skip("no test has an answer");
    if (interactor_of(inquiry.problem.task) != nullptr) return check_interactor_junk(inquiry, models);
    std::vector<Junk> junk;
    for (const TestIndex model : models) {
        const judge::TestCase& test = inquiry.test_case(model);
        // A checker that cannot read the answer has been reported for that, and would fail on any output.
        if (workshop.judge().check(test, test.answer, jury_run, workshop.stop()).verdict == Verdict::JE)
            continue;
        std::ranges::move(junk_from(test.answer.read(), model), std::back_inserter(junk));
    }
    if (junk.empty()) return inquiry.skip("the checker fails on the jury's own answers");
    examine_junk(inquiry, junk, [&](const Junk& item) {
        const judge::Ruling ruling = workshop.judge().check(
            inquiry.test_case(item.model), workshop.engine().store(item.bytes), jury_run, workshop.stop());
        // What one pass hands to the next may be anything.
        return ruling.next_pass ? std::nullopt : judge_ruling(inquiry, item, ruling.verdict, ruling.message);
    });
    inquiry.result.summary = counted(junk.size(), "spoilt output");
}

}  // namespace grader::authoring
