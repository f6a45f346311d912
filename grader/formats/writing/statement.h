#pragma once

// Puts statements into a draft, in the form that its target needs.

#include <string>

#include "formats/writing/draft.h"
#include "statement/medium.h"
#include "statement/source.h"

namespace grader::formats {

using statement::is_pdf;
using statement::Markup;

/// The problem's name in that language, or its title.
std::string title_in(const problem::Problem& problem, const std::string& language);

/// English first.
std::vector<std::string> statement_languages(const problem::Problem& problem);

/// Whether pdfLaTeX can set the statement with the fonts that contest systems load.
bool is_in_latin_script(const Draft& draft, const std::string& language);

/// Adds the statement, which must not be a PDF, at `path`, with its figures beside it.
void add_statement(Draft& draft, const std::string& language, Markup markup, const std::string& path);

/// The statement as a PDF, with the samples.
DraftFile statement_pdf(Draft& draft, const std::string& language);

std::string latex_escaped(std::string_view text);

}  // namespace grader::formats
