#pragma once

#include <optional>
#include <variant>

#include "statement/converters.h"
#include "statement/medium.h"
#include "statement/source.h"

namespace grader::statement {

struct Figure {
    std::string bytes;
    std::string extension;  ///< "png" or "jpg"; for LaTeX also "pdf".
    double width = 0;       ///< As a share of the text's width; 0 when only its pixels tell.
};

/// The image that a statement names, or else why it is left out. `width` is as the author wrote it, or empty.
std::variant<Figure, std::string> load_figure(const Source& source, const std::string& address,
                                              const std::string& width, Markup markup,
                                              const Converters& converters);

/// The pages of a PDF, as images fit to print.
std::vector<Figure> pages_of(const fs::path& pdf, const Converters& converters);

/// An element that holds the image itself.
std::string figure_html(const Figure& figure);

}  // namespace grader::statement
