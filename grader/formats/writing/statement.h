#pragma once

// Statements in the form that a target needs, through pandoc, WeasyPrint and two image converters. A
// statement is untrusted: the converters see only copies of it and of those of its figures that lie in the
// package.

#include <string>

#include "formats/writing/draft.h"

namespace grader::formats {

enum class Markup { kattis_latex, polygon_latex, kattis_markdown, dmoj_markdown, html };

/// The problem's name in that language, or its title.
std::string title_in(const problem::Problem& problem, const std::string& language);

/// English first.
std::vector<std::string> statement_languages(const problem::Problem& problem);

bool is_pdf(const fs::path& statement);

/// Whether pdfLaTeX can set the statement with the fonts that contest systems load.
bool is_in_latin_script(const Draft& draft, const std::string& language);

/// Adds the statement, which must not be a PDF, at `path`, with its figures beside it.
void add_statement(Draft& draft, const std::string& language, Markup markup, const std::string& path);

/// The statement as a PDF, with the samples.
DraftFile statement_pdf(Draft& draft, const std::string& language);

std::string latex_escaped(std::string_view text);

}  // namespace grader::formats
