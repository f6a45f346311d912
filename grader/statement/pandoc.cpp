#include "statement/pandoc.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "os/file.h"
#include "os/hash.h"
#include "os/text.h"
#include "statement/respelling.h"
#include "statement/words.h"

namespace grader::embedded {
std::string_view reducing_filter();
std::string_view target_filter();
std::string_view latex_commands();
}  // namespace grader::embedded

namespace grader::statement {
namespace {

bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// On one line, so that pandoc's line numbers stay the author's.
std::string latex_prelude(const Source& source, const Words& words) {
    std::string prelude;
    for (const std::string& line : os::lines_of(embedded::latex_commands())) {
        if (!line.starts_with('%')) prelude += line;
    }
    // To pandoc, the command and Kattis's environment are one name.
    if (contains(source.text(), "\\begin{problem}"))
        prelude += R"(\renewcommand{\Interaction}{\section*{@interaction@}})";
    const Marks marks(source);
    const std::map<std::string, std::string> fillings{
        {"@input@", words.input},        {"@output@", words.output},
        {"@scoring@", words.scoring},    {"@interaction@", words.interaction},
        {"@note@", words.note},          {"@all@", marks.samples_section()},
        {"@next@", marks.next_sample()}, {"@rest@", marks.remaining_samples()}};
    for (const auto& [name, filling] : fillings) prelude = os::replace_all(prelude, name, filling);
    return prelude;
}

struct Input {
    std::string format;
    std::string text;
};

Input input_for(const Source& source, const std::string& text, const Words& words) {
    switch (source.syntax()) {
        case Syntax::latex:
            return {"latex",
                    latex_prelude(source, words) + with_typewriter_formulas(with_plain_verbatim(text))};
        case Syntax::html:
            // Codeforces and Code Jam put formulas between three dollars.
            return {"html+raw_html+tex_math_dollars+tex_math_single_backslash",
                    os::replace_all(text, "$$$", "$")};
        case Syntax::plain: return {"html", "<pre>" + os::markup_escaped(text) + "</pre>"};
        case Syntax::markdown: break;
    }
    // In the middle of a line, \[ is more often an escaped bracket than a formula.
    const bool has_brackets = contains(text, "\\(") || contains(text, "\n\\[");
    return {std::string("markdown-implicit_figures-citations-raw_attribute-example_lists-fancy_lists") +
                "+lists_without_preceding_blankline-blank_before_header" +
                (has_brackets ? "+tex_math_single_backslash" : ""),
            with_tight_formulas(text)};
}

/// Whether dropping a LaTeX command can change only how the text looks.
bool is_layout(std::string_view skipped) {
    constexpr std::array parts{"skip",  "space",   "indent", "page",   "center", "ragged",  "size",
                               "small", "large",   "huge",   "tiny",   "length", "fill",    "label",
                               "line",  "stretch", "sloppy", "family", "font",   "counter", "package",
                               "break", "style",   "relax",  "group"};
    const std::string command = os::lower_case(skipped.substr(0, skipped.find_first_of("{[ ")));
    // Of an environment that pandoc does not know, the content stays.
    if (command == "\\begin") return !contains(skipped, "\\end{");
    return command == "\\end" || !command.starts_with('\\') ||
           std::ranges::any_of(parts, [&](const char* part) { return contains(command, part); });
}

/// What pandoc said that it left out. A message goes on in the indented lines after it.
void read_messages(std::string_view errors, Syntax syntax, std::vector<std::string>& omitted) {
    constexpr std::string_view skipped = "[INFO] Skipped '";
    constexpr std::string_view warning = "[WARNING] ";
    for (const std::string& joined : os::lines_of(os::replace_all(errors, "\n  ", "\r"))) {
        const std::string line = os::replace_all(joined, "\r", "\n");
        if (line.starts_with(skipped) && syntax == Syntax::latex) {
            const std::string text = line.substr(skipped.size(), line.rfind("' at ") - skipped.size());
            if (!is_layout(text)) omitted.push_back("the raw markup " + os::excerpt(text));
        } else if (line.starts_with(warning) && !contains(line, "translation") &&
                   !contains(line, "already defined")) {
            // In its sandbox pandoc misses its own translations of headings, which are not used here.
            omitted.push_back(os::excerpt(line.substr(warning.size()), 200));
        }
    }
}

[[noreturn]] void throw_unreadable(const Source& source, const std::string& errors) {
    const std::string said = errors.substr(std::min(errors.rfind("Error"), errors.size()));
    const std::size_t place = said.find("(line ");
    const bool has_line = place != std::string::npos;
    const auto line = has_line ? os::parse_integer(os::split(said.substr(place + 6), ", )").front()) : 0;
    const std::vector<std::string> lines = os::split(said.empty() ? errors : said, "\n");
    std::string cause = has_line && lines.size() > 1 ? lines[1] : os::join(lines, " ");
    if (has_line && lines.size() > 2 && lines[2].starts_with("expecting")) cause += ", " + lines[2];
    throw InputError(source.path(), static_cast<int>(line.value_or(0)),
                     "pandoc cannot read this statement: " + os::excerpt(cause, 300),
                     "look for a $, brace or environment that is not closed, here or before");
}

void read_report(const Source& source, std::string_view report, Reduced& reduced) {
    const std::vector<std::string> fields = nul_ended_fields(report);
    std::vector<Diagnostic> faults;
    for (std::size_t at = 0; at + 2 < fields.size(); at += 3) {
        const std::string& kind = fields[at];
        const std::string& text = fields[at + 1];
        if (kind == "title") reduced.title = text;
        if (kind == "formula") reduced.formulas.push_back({text, fields[at + 2] == "DisplayMath"});
        if (kind == "figure") reduced.figures.push_back({text, fields[at + 2]});
        if (kind == "dropped") reduced.omitted.push_back("the raw markup " + os::excerpt(text));
        if (kind == "literal")
            reduced.omitted.push_back("the effect of the raw markup " + os::excerpt(text) +
                                      ", which is printed as typed");
        if (kind == "dollars")
            reduced.omitted.push_back("any formula with a space inside its dollars, in '" +
                                      os::excerpt(text) + "'");
        if (kind == "unclosed" && faults.size() < 10) {
            const std::vector<std::string> traces = os::split(fields[at + 2], "\n");
            faults.push_back(
                source.fault_at(traces, os::excerpt(os::trim(text)) + " is in no whole formula",
                                "write $...$ with no space after the first $ or before the last"));
        }
    }
    if (!faults.empty()) throw InputError(std::move(faults));
}

}  // namespace

Marks::Marks(const Source& source) : prefix_("GRADER" + os::hash_bytes(source.text()).substr(0, 12)) {}

std::string Marks::filled(std::string_view text, const std::string& kind,
                          const std::vector<std::string>& parts) const {
    const std::string start = prefix_ + kind;
    std::string result;
    for (std::size_t at = text.find(start); at != std::string_view::npos; at = text.find(start)) {
        const std::size_t number = at + start.size();
        const std::size_t end = text.find('X', number);
        result += text.substr(0, at);
        result += parts.at(
            static_cast<std::size_t>(os::parse_integer(text.substr(number, end - number)).value() - 1));
        text.remove_prefix(end + 1);
    }
    return result + std::string(text);
}

Reduced reduce(const Source& source, const std::string& text, const std::string& language, Markup markup,
               const Converters& converters) {
    const Input input = input_for(source, text, words_in(language));
    os::write_file(converters / "statement", input.text);
    os::write_file(converters / "reduce.lua", embedded::reducing_filter());
    os::write_file(converters / "targets.lua", embedded::target_filter());
    constexpr std::array writers{"latex", "latex", "commonmark+pipe_tables+tex_math_dollars+footnotes", "gfm",
                                 "html"};
    const std::string mark = Marks(source).prefix();
    const os::Finished converted = converters.try_run(
        "pandoc",
        {"pandoc", "+RTS", "-M1g", "-RTS", "--sandbox", "--verbose", "--lua-filter=reduce.lua",
         "--lua-filter=targets.lua", "--no-highlight", "--wrap=none", "--preserve-tabs", "--from",
         input.format, "--to", writers.at(static_cast<std::size_t>(markup)), "--metadata=mark:" + mark,
         // Footnotes of several problems share a booklet.
         "--id-prefix=" + (markup == Markup::html ? mark : ""),
         fmt::format("--metadata=is_latex:{}", source.syntax() == Syntax::latex),
         fmt::format("--metadata=is_markdown:{}", source.syntax() == Syntax::markdown), "statement"},
        {fmt::format("STATEMENT_DIRECTION={}", is_right_to_left(language, source.text()) ? "rtl" : "ltr")});
    if (converted.status != 0) throw_unreadable(source, converted.errors);

    Reduced reduced{.text = os::replace_all(converted.output, "\\tightlist\n", "")};
    read_messages(converted.errors, source.syntax(), reduced.omitted);
    read_report(source, os::read_file(converters / "report"), reduced);
    return reduced;
}

}  // namespace grader::statement
