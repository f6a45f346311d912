#include "formats/writing/statement.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/package_path.h"
#include "os/claimed_folder.h"
#include "os/file.h"
#include "os/process.h"
#include "os/text.h"

namespace grader::embedded {
std::string_view statement_filter();
std::string_view statement_style();
}  // namespace grader::embedded

namespace grader::formats {
namespace {

constexpr Duration converter_patience = std::chrono::minutes(2);
constexpr Bytes largest_figure = mib(32);
constexpr Bytes largest_shown_sample = kib(16);
constexpr std::size_t most_figures = 100;

// These tell pandoc the commands of Kattis's and Polygon's LaTeX classes.
constexpr std::string_view kattis_commands = R"(\newcommand{\problemname}[1]{}
\newcommand{\illustration}[3]{\par\includegraphics{#2}\par\emph{#3}\par}
\newenvironment{Input}{\section*{Input}}{}\newenvironment{Output}{\section*{Output}}{}
\newenvironment{Interaction}{\section*{Interaction}}{}
\newcommand{\nextsample}{}\newcommand{\remainingsamples}{}
)";
constexpr std::string_view polygon_commands = R"(\newenvironment{problem}[5]{}{}\newenvironment{example}{}{}
\newcommand{\InputFile}{\section*{Input}}\newcommand{\OutputFile}{\section*{Output}}
\newcommand{\Interaction}{\section*{Interaction}}\newcommand{\Scoring}{\section*{Scoring}}
\newcommand{\Note}{\section*{Note}}\newcommand{\Example}{}\newcommand{\Examples}{}
\newcommand{\exmp}[2]{}\newcommand{\exmpfile}[2]{}
)";

std::string extension_of(const fs::path& path) {
    return os::lower_case(path.extension().string());
}

bool is_latex(Markup markup) {
    return markup == Markup::kattis_latex || markup == Markup::polygon_latex;
}

/// pandoc takes the @ of \verb@...@ for a part of the command's name.
std::string with_plain_verbatim(std::string text) {
    constexpr std::string_view start = "\\verb@";
    for (std::size_t at = text.find(start); at != std::string::npos; at = text.find(start, at + 1)) {
        const std::size_t end = text.find_first_of("@\n", at + start.size());
        if (end != std::string::npos && text[end] == '@') text[at + start.size() - 1] = text[end] = '\x01';
    }
    return text;
}

/// One statement on its way through the converters, in a folder of its own.
class Conversion {
public:
    Conversion(Draft& draft, const std::string& language, Markup markup)
        : draft_(draft),
          language_(language),
          markup_(markup),
          source_(draft.problem.statements.at(language)),
          name_(source_.lexically_relative(draft.problem.root)),
          text_(os::read_text(source_)) {}

    /// Without the title. The figures that it names are in `figures`.
    std::string body() {
        const std::string extension = extension_of(source_);
        const bool is_tex = extension == ".tex";
        const bool is_html = extension == ".html" || extension == ".htm";
        const bool is_polygons = text_.find("\\begin{problem}") != std::string::npos;
        std::string text = is_tex ? std::string(is_polygons ? polygon_commands : kattis_commands) +
                                        with_plain_verbatim(text_)
                                  : text_;
        for (const char* marker : {"{{nextsample}}", "{{remainingsamples}}"})
            text = os::replace_all(text, marker, "");
        os::write_file(folder_.path() / "statement", text);
        os::write_file(folder_.path() / "filter.lua", embedded::statement_filter());
        constexpr std::array writers{"latex", "latex", "commonmark+pipe_tables+tex_math_dollars", "gfm",
                                     "html"};
        const os::Finished converted =
            run("pandoc", {"pandoc", "+RTS", "-M1g", "-RTS", "--sandbox", "--lua-filter=filter.lua",
                           "--no-highlight", "--wrap=none", "--from",
                           is_tex    ? "latex+raw_tex"
                           : is_html ? "html+raw_html"
                                     : "markdown-implicit_figures",
                           "--to", writers.at(static_cast<std::size_t>(markup_)),
                           fmt::format("--metadata=has_title:{}", !is_tex),
                           fmt::format("--metadata=drop_samples:{}", !shows_samples()), "statement"});
        for (const std::string& line : os::lines_of(converted.errors)) {
            // In its sandbox pandoc misses its own translations of headings, which are not used here.
            if (line.starts_with("[WARNING] ") && line.find("translation") == std::string::npos)
                draft_.note_omitted("in " + name_ + ": " + os::excerpt(line.substr(10), 200));
        }
        std::string result = os::replace_all(converted.output, "\\tightlist\n", "");
        std::size_t count = 0;
        for (const std::string& line : os::lines_of(os::read_file(folder_.path() / "report.txt"))) {
            if (line.starts_with("dropped "))
                draft_.note_omitted("in " + name_ + ", the raw markup " + os::excerpt(line.substr(8)));
            if (!line.starts_with("figure ")) continue;
            if (++count > most_figures)
                draft_.refuse(fmt::format("{} has more than {} figures", name_, most_figures), "remove some");
            result =
                os::replace_all(result, fmt::format("GRADERFIGURE{}X", count), figure(line.substr(7), count));
        }
        return shows_samples() ? result + missing_samples() : result;
    }

    std::string pdf() {
        const std::string title = os::markup_escaped(title_in(draft_.problem, language_));
        const std::string language = safe_name(language_, "en");
        os::write_file(
            folder_.path() / "page.html",
            fmt::format("<!DOCTYPE html><html lang=\"{}\"><meta charset=\"utf-8\"><title>{}</title>"
                        "<style>{}</style><h1>{}</h1>\n{}</html>\n",
                        language, title, embedded::statement_style(), title, body()));
        for (const auto& [name, bytes] : figures) os::write_file(folder_.path() / name, bytes);
        // A figure's address ends up in the PDF, so it must not hold this folder's random name.
        run("weasyprint fonts-dejavu-core",
            {"weasyprint", "--base-url", "file:///proc/self/cwd/", "page.html", "page.pdf"});
        if (run("fontconfig", {"fc-list", ":lang=" + os::lower_case(language), "family"}).output.empty()) {
            draft_.note_setup("no font here is made for the language '" + language + "': check the PDF of " +
                              name_ + ", and install one (such as from fonts-noto) if letters are missing");
        }
        return os::read_file(folder_.path() / "page.pdf");
    }

    std::map<std::string, std::string> figures;

private:
    /// Kattis and Polygon put the samples into a statement themselves.
    [[nodiscard]] bool shows_samples() const {
        return markup_ == Markup::html || markup_ == Markup::dmoj_markdown;
    }

    os::Finished run(const std::string& packages, std::vector<std::string> arguments) const {
        if (draft_.options.stop.stop_requested()) throw Cancelled();
        const std::string tool = arguments.front();
        if (!os::find_executable(tool)) {
            throw JudgeError(tool + " is needed to convert " + name_ +
                             ", and is not installed\n  fix: apt-get install " + packages);
        }
        const os::Finished finished =
            os::run_command({std::move(arguments),
                             folder_.path(),
                             {"SOURCE_DATE_EPOCH=0", "PYTHONHASHSEED=0", "TZ=UTC", "LC_ALL=C.UTF-8"}},
                            converter_patience);
        if (finished.status == 0) return finished;
        throw InputError(
            source_, 0,
            tool + " cannot convert this statement: " + os::excerpt(os::trim(finished.errors), 500),
            "correct it, or give the statement as a PDF");
    }

    /// Empty when it is not a file of the package.
    [[nodiscard]] fs::path find_figure(const std::string& address) const {
        const fs::path folder = source_.parent_path().lexically_relative(draft_.problem.root);
        for (const char* implied : {"", ".png", ".jpg", ".jpeg", ".svg", ".pdf"}) {
            try {
                const std::string name = folder / (os::replace_all(address, "%20", " ") + implied);
                if (fs::path path = package_path(draft_.problem.root, name, {}); fs::is_regular_file(path))
                    return path;
            } catch (const InputError&) {
                break;
            }
        }
        return {};
    }

    /// The markup that shows it. The kind of image is told by content, as the converters tell it.
    std::string figure(const std::string& address, std::size_t number) {
        const auto omit = [&](const std::string& why) {
            draft_.note_omitted("in " + name_ + ", the figure " + os::excerpt(address, 200) + ", which " +
                                why);
            return "";
        };
        const fs::path path = find_figure(address);
        if (path.empty()) return omit("is not a file of the package");
        if (Bytes(fs::file_size(path)) > largest_figure)
            return omit("is larger than " + to_string(largest_figure));
        std::string bytes = os::read_file(path);
        std::string extension = ".png";
        if (bytes.starts_with("\xFF\xD8\xFF")) {
            extension = ".jpg";
        } else if (bytes.starts_with("%PDF") && is_latex(markup_)) {
            extension = ".pdf";
        } else if (bytes.starts_with("%PDF")) {
            os::write_file(folder_.path() / "figure.pdf", bytes);
            bytes = run("poppler-utils",
                        {"pdftoppm", "-png", "-singlefile", "-cropbox", "-scale-to", "1600", "figure.pdf"})
                        .output;
        } else if (extension_of(path) == ".svg") {
            // Alone in a folder: librsvg opens nothing outside the one that its input lies in.
            os::write_file(folder_.path() / "svg/figure.svg", bytes);
            bytes = run("librsvg2-bin", {"rsvg-convert", "--width=1600", "--height=1600",
                                         "--keep-aspect-ratio", "svg/figure.svg"})
                        .output;
        } else if (!bytes.starts_with("\x89PNG\r\n\x1A\n")) {
            return omit("is not a PNG, JPEG, SVG or PDF image");
        }
        const std::string name = fmt::format("figure-{}-{}{}", safe_name(language_, "en"), number, extension);
        figures[name] = std::move(bytes);
        if (is_latex(markup_))
            return "\\begin{center}\\includegraphics[width=0.8\\textwidth]{" + name + "}\\end{center}";
        return markup_ == Markup::html ? "<img src=\"" + name + "\">" : "![](" + name + ")";
    }

    /// Statements from systems that add the samples themselves have none in their text.
    [[nodiscard]] std::string missing_samples() const {
        const problem::Problem& problem = draft_.problem;
        if (interactor_of(problem.task) != nullptr || text_.find("<!-- samples -->") != std::string::npos)
            return "";
        std::string added;
        for (std::size_t position = 0; position < problem.samples.size(); ++position) {
            const problem::Test& test = problem.tests[problem.samples[position]];
            const std::string input = os::decode_text(os::read_file(test.input, largest_shown_sample));
            const bool is_shown = extension_of(source_) != ".tex" &&
                                  text_.find("\n" + std::string(os::trim(input)) + "\n") != std::string::npos;
            if (is_shown) continue;
            const std::string answer = os::decode_text(os::read_file(test.answer, largest_shown_sample));
            added += sample_block(fmt::format("Sample input {}", position + 1), input) +
                     sample_block(fmt::format("Sample output {}", position + 1), answer);
        }
        return added;
    }

    [[nodiscard]] std::string sample_block(const std::string& heading, const std::string& text) const {
        if (markup_ == Markup::html)
            return "<h2>" + heading + "</h2><pre>" + os::markup_escaped(os::printable(text)) + "</pre>\n";
        return "\n## " + heading + "\n\n    " + os::join(os::lines_of(os::printable(text)), "\n    ") + "\n";
    }

    Draft& draft_;
    std::string language_;
    Markup markup_;
    fs::path source_;
    std::string name_;
    std::string text_;
    os::ClaimedFolder folder_;
};

/// Whether it was written for this very system, so that converting could only lose something.
bool is_written_for(const Draft& draft, const fs::path& source, Markup markup) {
    const bool is_tex = extension_of(source) == ".tex";
    const auto has = [&](std::string_view mark) {
        return os::read_text(source).find(mark) != std::string::npos;
    };
    if (markup == Markup::kattis_latex) return is_tex && has("\\problemname");
    if (markup == Markup::polygon_latex) return is_tex && has("\\begin{problem}");
    return markup == Markup::dmoj_markdown && draft.problem.format == "dmoj" && extension_of(source) == ".md";
}

std::string polygon_statement(Draft& draft, const std::string& title, const std::string& body,
                              const fs::path& folder) {
    const problem::Problem& problem = draft.problem;
    std::string examples;
    for (std::size_t position = 0; position < problem.samples.size(); ++position) {
        const std::string name = fmt::format("example.{:02}", position + 1);
        draft.add_copy(folder / name, problem.tests[problem.samples[position]].input);
        draft.add_copy(folder / (name + ".a"), problem.tests[problem.samples[position]].answer);
        examples += fmt::format("\\exmpfile{{{0}}}{{{0}.a}}%\n", name);
    }
    if (!examples.empty()) examples = "\n\\Examples\n\n\\begin{example}\n" + examples + "\\end{example}\n";
    const auto stream = [](const std::string& file, const char* standard) {
        return file.empty() ? standard : latex_escaped(file);
    };
    return fmt::format(
        "\\begin{{problem}}{{{}}}{{{}}}{{{}}}{{{} seconds}}{{{} megabytes}}\n\n{}{}\n\\end{{problem}}\n",
        title, stream(named_files_of(problem.task).input, "standard input"),
        stream(named_files_of(problem.task).output, "standard output"), seconds_text(problem.limits.time),
        problem.limits.memory.whole_mib(), body, examples);
}

}  // namespace

std::string title_in(const problem::Problem& problem, const std::string& language) {
    return problem.names.contains(language) ? problem.names.at(language) : problem.title();
}

std::vector<std::string> statement_languages(const problem::Problem& problem) {
    std::vector<std::string> languages;
    for (const auto& [language, path] : problem.statements) {
        languages.insert(language == "en" ? languages.begin() : languages.end(), language);
    }
    return languages;
}

bool is_pdf(const fs::path& statement) {
    return extension_of(statement) == ".pdf";
}

bool is_in_latin_script(const Draft& draft, const std::string& language) {
    const fs::path& source = draft.problem.statements.at(language);
    if (is_written_for(draft, source, Markup::kattis_latex)) return true;
    const std::string text = title_in(draft.problem, language) + os::read_text(source);
    for (std::size_t place = 0; place < text.size(); ++place) {
        // UTF-8 from U+0180 on, but for the dashes, quotes and dots from U+2013 to U+2026.
        const std::string_view letter = std::string_view(text).substr(place, 3);
        const bool is_punctuation = letter >= "\u2013" && letter <= "\u2026";
        if (static_cast<unsigned char>(text[place]) >= 0xC6 && !is_punctuation) return false;
    }
    return true;
}

void add_statement(Draft& draft, const std::string& language, Markup markup, const std::string& path) {
    const fs::path& source = draft.problem.statements.at(language);
    const fs::path folder = fs::path(path).parent_path();
    if (is_written_for(draft, source, markup)) {
        draft.add_text(path, os::read_text(source));
        for (const fs::path& file : files_named_in(draft.problem, source)) {
            if (os::is_within(file, source.parent_path())) {
                draft.add_copy(folder / file.lexically_relative(source.parent_path()), file);
            } else {
                draft.note_omitted(file.lexically_relative(draft.problem.root).string() +
                                   ", which lies outside the statement's folder");
            }
        }
        return;
    }
    Conversion conversion(draft, language, markup);
    std::string text = conversion.body();
    const std::string title = latex_escaped(title_in(draft.problem, language));
    if (markup == Markup::kattis_latex) text = "\\problemname{" + title + "}\n\n" + text;
    if (markup == Markup::polygon_latex) text = polygon_statement(draft, title, text, folder);
    draft.add_text(path, text);
    for (auto& [name, bytes] : conversion.figures) draft.add_text(folder / name, std::move(bytes));
}

DraftFile statement_pdf(Draft& draft, const std::string& language) {
    const fs::path& source = draft.problem.statements.at(language);
    if (is_pdf(source)) return {.parts = {source}};
    return {.head = Conversion(draft, language, Markup::html).pdf()};
}

std::string latex_escaped(std::string_view text) {
    std::string escaped;
    for (const char letter : text) {
        if (letter == '\\') {
            escaped += "\\textbackslash{}";
        } else if (letter == '^' || letter == '~') {
            escaped += std::string{'\\', letter, '{', '}'};
        } else {
            if (std::string_view("#$%&_{}").find(letter) != std::string_view::npos) escaped += '\\';
            escaped += letter == '\n' ? ' ' : letter;
        }
    }
    return escaped;
}

}  // namespace grader::formats
