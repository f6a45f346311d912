#pragma once

// The pieces of text reports. Whatever passes through them is made safe to print.

#include <string>
#include <vector>

#include "problem/verdict.h"

namespace grader::report {

enum class Tone { plain, strong, faint, good, warning, bad, alarm };

Tone tone_of(Verdict verdict);

struct Style {
    bool colour = false;

    [[nodiscard]] std::string paint(std::string_view text, Tone tone = Tone::plain) const;
};

struct Cell {
    std::string text;
    Tone tone = Tone::plain;
};

/// Columns as wide as their widest cell, two spaces apart.
class Table {
public:
    /// A letter for each column: 'l' or 'r'.
    explicit Table(std::string alignment) : alignment_(std::move(alignment)) {}

    void add(std::vector<Cell> row);
    void add_heading(const std::vector<std::string>& names);
    [[nodiscard]] std::string render(const Style& style, std::string_view indent = "  ") const;

private:
    std::string alignment_;
    std::vector<std::vector<Cell>> rows_;
};

/// Each line indented, and no more than `most_lines` of them.
std::string indented(std::string_view text, std::string_view indent, std::size_t most_lines = 1000);

inline constexpr std::size_t text_width = 80;

/// Each line indented, and broken between words where it would pass text_width. A longer word stays whole.
std::string wrapped(std::string_view text, std::string_view indent);

/// The columns that text takes on a terminal.
std::size_t width_of(std::string_view text);

}  // namespace grader::report
