// What reads the text of submissions, their output and their checkers.

#include "fuzz/target.h"
#include "judge/checking/standalone_verdict.h"
#include "judge/toolchain/cpp_tokens.h"
#include "judge/toolchain/instrumentation.h"
#include "judge/toolchain/leading_lines.h"
#include "judge/toolchain/source_text.h"
#include "os/text.h"

namespace grader::fuzz {
namespace {

using grader_verdict::Kind;

bool are_same(const comparer::Rules& rules, std::string output, std::string answer) {
    const comparer::File found(fmemopen(output.data(), output.size(), "r"));
    const comparer::File expected(fmemopen(answer.data(), answer.size(), "r"));
    const comparer::Outcome outcome = comparer::Comparison(rules, found.get(), expected.get()).run();
    require(outcome.output_offset <= output.size() && outcome.answer_offset <= answer.size(),
            "a difference lies within the files");
    return outcome.kind == comparer::Outcome::Kind::same;
}

std::vector<std::string> tokens_of(std::string_view text) {
    return os::split(text.substr(text.starts_with(os::utf8_bom) ? os::utf8_bom.size() : 0), " \t\n\v\f\r");
}

const Target comparers("comparers", [](std::string_view input) {
    using comparer::Layout;
    const std::vector<std::string> files = sections(input, 2);
    const auto accepts = [&](const comparer::Rules& rules) { return are_same(rules, files[0], files[1]); };
    require(accepts({}) == (tokens_of(files[0]) == tokens_of(files[1])), "tokens match when they are equal");
    bool was_accepted = false;
    for (const comparer::Rules& rules :
         std::vector<comparer::Rules>{{Layout::exact},
                                      {Layout::lines},
                                      {Layout::filled_lines},
                                      {Layout::tokens, true},
                                      {Layout::tokens, true, true, 0, 1e-9},
                                      {Layout::tokens, true, true, 1e-3, 1e-3, false}}) {
        const bool is_accepted = accepts(rules);
        require(is_accepted || !was_accepted, "looser rules accept what stricter ones do");
        require(are_same(rules, files[0], files[0]), "a file matches itself");
        was_accepted = is_accepted;
    }
});

const Target rulings("rulings", [](std::string_view input) {
    const std::vector<std::string> parts = sections(input, 2);
    const std::string& errors = parts[0];
    const grader_verdict::IsQuoted is_quoted = [&](std::string_view text) {
        return grader_verdict::has_every_word(parts[1], text);
    };
    for (const int code : {0, 1, 3, 5, 7, 50, 0xAC}) {
        const grader_verdict::VerdictLine line = grader_verdict::testlib_verdict(code, errors, is_quoted);
        require(line.start <= errors.size(), "a message lies within standard error");
        require(line.kind != Kind::accepted || code == 0 || code == 0xAC,
                "no words accept against the exit code");
    }
    const std::string last = errors + "\npartially correct (0) ";
    require(grader_verdict::testlib_verdict(0, last, is_quoted).kind == Kind::percentage,
            "_pc(0) is never accepted");
    grader_verdict::dmoj_verdict(7, errors);
    grader_verdict::is_tps_failure(errors, is_quoted);
    grader_verdict::first_number(errors);
    const judge::Program program{.name = "a.cpp", .submitted = "solution.cpp"};
    require(os::is_utf8(judge::failure_line(program, errors)), "a failure's line can be shown");
    judge::sanitizer_report(program, errors);
});

const Target sources("sources", [](std::string_view input) {
    const std::string text = os::decode_text(input);
    require(os::is_utf8(os::printable(text)) && os::is_utf8(os::excerpt(text)), "any text can be shown");
    judge::find_java_names(text, "Main");
    judge::is_python2(text);
    for (std::string_view rest = text; !rest.empty();) {
        const std::size_t length = judge::cpp_token_length(rest);
        require(length > 0 && length <= rest.size(), "a token lies within its text");
        rest.remove_prefix(length);
    }
    judge::standard_includes(text, true);
    judge::source_extension(text.substr(0, 40));
    const std::vector<std::string> lines = judge::leading_lines(text);
    require(judge::leading_lines(os::join(lines, "\n") + "\nint x;") == lines,
            "leading lines have one spelling");
    for (const auto comments : {judge::Language::Comments::slashes, judge::Language::Comments::hash}) {
        std::string mended = text;
        judge::mend_comments(mended, comments);
        require(mended == text || !os::is_utf8(text), "a source in UTF-8 stays as it is");
    }
    parse_duration(text);
    parse_bytes(text);
});

}  // namespace
}  // namespace grader::fuzz
