#pragma once

namespace grader::statement {

enum class Medium { pdf, html };

/// What a statement can be converted to.
enum class Markup { kattis_latex, polygon_latex, kattis_markdown, dmoj_markdown, html };

constexpr bool is_latex(Markup markup) {
    return markup == Markup::kattis_latex || markup == Markup::polygon_latex;
}

}  // namespace grader::statement
