#include "formats/kattis/write_statements.h"

#include <algorithm>

#include "formats/writing/statement.h"

namespace grader::formats::kattis {
namespace {

// BAPCtools does not load the package that has it. pandoc would expand a \providecommand, and lose the text.
constexpr const char* strikeout_definition =
    "\\ProvideDocumentCommand{\\sout}{m}{\\leavevmode\\sbox0{#1}\\rlap{\\rule[.5ex]{\\wd0}{.4pt}}\\usebox0}"
    "\n";

void write_for_domjudge(Draft& draft, const std::vector<std::string>& languages) {
    if (!languages.empty()) draft.add("problem.pdf", statement_pdf(draft, languages[0]));
    for (std::size_t index = 1; index < languages.size(); ++index) {
        const std::string path = "attachments/problem." + safe_name(languages[index], "xx") + ".pdf";
        draft.add(path, statement_pdf(draft, languages[index]));
        draft.note_setup("DOMjudge shows one statement, so the other is the attachment " + path);
    }
}

void write_as_latex(Draft& draft, const std::string& language, const std::string& path, bool is_latin) {
    add_statement(draft, language, Markup::kattis_latex, path);
    std::string& text = draft.files.at(path).head;
    if (draft.target == ExportTarget::kattis_2025 && text.find("\\sout{") != std::string::npos &&
        text.find(strikeout_definition) == std::string::npos)
        text.insert(0, strikeout_definition);
    if (is_latin) return;
    draft.note_setup(path + " has letters or signs that pdfLaTeX cannot set, so " +
                     (draft.target == ExportTarget::kattis_2025
                          ? "'bt pdf' fails on it; 'grader statement' makes a PDF"
                          : "it needs problemtools 1.20251128 or later, whose HTML has them all and whose "
                            "PDF leaves out what its fonts lack"));
}

void write_as_pdf(Draft& draft, const std::string& language, const std::string& path) {
    draft.add(path, statement_pdf(draft, language));
    draft.note_setup(
        path + " is a PDF" +
        (is_pdf(draft.problem.statements.at(language)) ? "" : ", since pdfLaTeX cannot set its letters") +
        "; the format allows that, but " +
        (draft.target == ExportTarget::kattis_2025
             ? "BAPCtools reports an error for each language without LaTeX"
             : "problemtools passes over it, and reports an error if no statement is LaTeX"));
}

}  // namespace

void write_statements(Draft& draft) {
    const std::vector<std::string> languages = statement_languages(draft.problem);
    if (is_domjudge(draft.target)) return write_for_domjudge(draft, languages);
    const bool is_new = draft.target == ExportTarget::kattis_2025;
    const std::string folder = is_new ? "statement/" : "problem_statement/";
    const auto is_text = [&](const std::string& language) {
        return !is_pdf(draft.problem.statements.at(language));
    };
    std::vector<std::string> latin = languages;
    std::erase_if(
        latin, [&](const std::string& each) { return !is_text(each) || !is_in_latin_script(draft, each); });
    // BAPCtools wants LaTeX in every language. problemtools wants it in one, and may fail on another script.
    const bool needs_latex = is_new || latin.empty();
    for (const std::string& language : languages) {
        const std::string stem = folder + "problem." + safe_name(language, "xx");
        const bool is_latin = std::ranges::count(latin, language) > 0;
        if (is_latin || (needs_latex && is_text(language))) {
            write_as_latex(draft, language, stem + ".tex", is_latin);
        } else {
            write_as_pdf(draft, language, stem + ".pdf");
        }
    }
    if (!languages.empty()) return;
    const std::string title = latex_escaped(formats::title_in(draft.problem, "en"));
    draft.add_text(folder + "problem.en.tex", "\\problemname{" + title + "}\n");
    draft.note_setup("the package has no statement: write it in " + folder + "problem.en.tex");
}

}  // namespace grader::formats::kattis
