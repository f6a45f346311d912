#pragma once

// What authors write, and other tools accept, in the spelling that pandoc reads rightly.

#include <string>

namespace grader::statement {

/// pandoc takes the @ of \verb@...@ for a part of the command's name.
std::string with_plain_verbatim(std::string text);

/// Inside \texttt pandoc would print a formula's source, so it gets a command that reduce.lua handles.
std::string with_typewriter_formulas(std::string text);

/// In Markdown, pandoc takes `$ n \le 9 $` for text.
std::string with_tight_formulas(const std::string& text);

}  // namespace grader::statement
