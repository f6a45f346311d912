#include "report/terminal.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cwchar>
#include <utility>

#include "os/text.h"
#include "os/utf8_locale.h"

namespace grader::report {

Tone tone_of(Verdict verdict) {
    switch (verdict) {
        case Verdict::AC: return Tone::good;
        case Verdict::PARTIAL:
        case Verdict::TLE:
        case Verdict::MLE:
        case Verdict::OLE: return Tone::warning;
        case Verdict::JE: return Tone::alarm;
        case Verdict::SKIPPED: return Tone::faint;
        default: return Tone::bad;
    }
}

std::string Style::paint(std::string_view text, Tone tone) const {
    static constexpr auto codes = std::to_array<std::string_view>({"", "1", "2", "32", "33", "31", "1;35"});
    if (!colour || tone == Tone::plain) return os::printable(text);
    return fmt::format("\x1b[{}m{}\x1b[0m", codes.at(static_cast<std::size_t>(tone)), os::printable(text));
}

std::size_t width_of(std::string_view text) {
    if (std::ranges::all_of(text, [](char byte) { return static_cast<unsigned char>(byte) < 0x80; }))
        return text.size();
    const os::Utf8Locale locale;
    std::size_t width = 0;
    while (!text.empty()) {
        std::mbstate_t state{};
        wchar_t character = 0;
        // NOLINTNEXTLINE(concurrency-mt-unsafe): it has a state of its own.
        const std::size_t length = std::mbrtowc(&character, text.data(), text.size(), &state);
        const bool is_valid = length > 0 && length <= text.size();
        const int columns = is_valid ? wcwidth(character) : -1;
        width += columns < 0 ? 1 : static_cast<std::size_t>(columns);
        text.remove_prefix(is_valid ? length : 1);
    }
    return width;
}

std::string wrapped(std::string_view text, std::string_view indent) {
    std::string result;
    for (const std::string& paragraph : os::lines_of(os::printable(text))) {
        if (indent.size() + width_of(paragraph) <= text_width) {
            result += fmt::format("{}{}\n", indent, paragraph);
            continue;
        }
        std::string line;
        for (const std::string& word : os::split(paragraph)) {
            if (!line.empty() && indent.size() + width_of(line) + 1 + width_of(word) > text_width)
                result += fmt::format("{}{}\n", indent, std::exchange(line, ""));
            line += (line.empty() ? "" : " ") + word;
        }
        result += fmt::format("{}{}\n", indent, line);
    }
    return result;
}

void Table::add(std::vector<Cell> row) {
    for (Cell& cell : row) cell.text = os::excerpt(cell.text, cell.text.size());
    rows_.push_back(std::move(row));
}

void Table::add_heading(const std::vector<std::string>& names) {
    std::vector<Cell> row;
    for (const std::string& name : names) row.push_back({name, Tone::faint});
    add(std::move(row));
}

std::string Table::render(const Style& style, std::string_view indent) const {
    std::vector<std::size_t> widths;
    for (const std::vector<Cell>& row : rows_) {
        widths.resize(std::max(widths.size(), row.size()));
        for (std::size_t column = 0; column < row.size(); ++column) {
            widths[column] = std::max(widths[column], width_of(row[column].text));
        }
    }
    std::string text;
    for (const std::vector<Cell>& row : rows_) {
        std::string line(indent);
        for (std::size_t column = 0; column < row.size(); ++column) {
            const std::string padding(widths[column] - width_of(row[column].text), ' ');
            const std::string cell =
                row[column].text.empty() ? "" : style.paint(row[column].text, row[column].tone);
            const bool to_right = column < alignment_.size() && alignment_[column] == 'r';
            line += (to_right ? padding + cell : cell + padding) + "  ";
        }
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string indented(std::string_view text, std::string_view indent, std::size_t most_lines) {
    const std::vector<std::string> lines = os::lines_of(os::printable(text));
    std::string result;
    for (std::size_t index = 0; index < std::min(lines.size(), most_lines); ++index) {
        result += fmt::format("{}{}\n", indent, lines[index]);
    }
    if (lines.size() > most_lines)
        result += fmt::format("{}... and {} more lines\n", indent, lines.size() - most_lines);
    return result;
}

}  // namespace grader::report
