#include "report/inspect_excerpts.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "os/error.h"
#include "os/text.h"
#include "report/terminal.h"

namespace grader::report {
namespace {

constexpr std::size_t line_width = 66;
constexpr std::size_t lead_in_width = 30;
constexpr std::uint64_t lines_at_start = 10;
constexpr std::uint64_t lines_at_end = 3;
constexpr std::uint64_t lines_around = 2;
constexpr std::size_t kept_of_a_line = 1024;

struct Line {
    std::uint64_t number = 0;
    std::uint64_t start = 0;  ///< Offsets. The newline, or the end of the file, is at `end`.
    std::uint64_t end = 0;
};

class File {
public:
    explicit File(const fs::path& path) : stream_(path, std::ios::binary) {
        if (!stream_) throw JudgeError("cannot read " + path.string());
        size_ = fs::file_size(path);
    }

    [[nodiscard]] std::uint64_t size() const { return size_; }

    std::string read(std::uint64_t start, std::uint64_t most) {
        std::string bytes(std::min(most, size_ - std::min(start, size_)), '\0');
        stream_.seekg(static_cast<std::streamoff>(start));
        stream_.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
        return bytes;
    }

    std::string text_of(const Line& line) {
        return read(line.start, std::min<std::uint64_t>(line.end - line.start, kept_of_a_line));
    }

    /// Until `visit` returns false.
    template <typename Visit>
    void for_each_line(const Visit& visit) {
        constexpr std::uint64_t block_size = std::uint64_t{1} << 16U;
        Line line{.number = 1};
        for (std::uint64_t offset = 0; offset < size_; offset += block_size) {
            const std::string block = read(offset, block_size);
            for (std::size_t at = block.find('\n'); at != std::string::npos; at = block.find('\n', at + 1)) {
                line.end = offset + at;
                if (!visit(line)) return;
                line = {line.number + 1, line.end + 1};
            }
        }
        if (line.start < size_) visit(Line{line.number, line.start, size_});
    }

    bool is_binary() { return read(0, kept_of_a_line).find('\0') != std::string::npos; }

private:
    std::ifstream stream_;
    std::uint64_t size_ = 0;
};

bool continues_letter(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

std::string on_one_line(std::string_view text) {
    return os::replace_all(os::replace_all(os::printable(text), "\t", "\\t"), "\n", "\\n");
}

std::string numbered(std::string_view number, const std::string& text) {
    return fmt::format("{:>8} | {}\n", number, text);
}

std::string numbered(File& file, const Line& line) {
    return numbered(std::to_string(line.number), fitted(file.text_of(line), line_width));
}

/// The line from a little before the offset, and a mark under that.
std::string marked(File& file, const Line& line, std::uint64_t offset) {
    const std::uint64_t start = std::max(line.start, offset - std::min<std::uint64_t>(offset, lead_in_width));
    std::string before = file.read(start, offset - start);
    bool is_cut = start > line.start;
    while (!before.empty() &&
           ((is_cut && continues_letter(before.front())) || width_of(on_one_line(before)) > lead_in_width)) {
        before.erase(0, 1);
        is_cut = true;
    }
    before = (is_cut ? "..." : "") + on_one_line(before);
    const std::string rest =
        fitted(file.text_of({line.number, offset, line.end}), line_width - width_of(before));
    const char* what = offset == file.size() ? " the end of the file"
                       : offset == line.end  ? " the end of the line"
                                             : "";
    return numbered(std::to_string(line.number), before + rest) +
           numbered("", std::string(width_of(before), ' ') + "^" + what);
}

}  // namespace

std::string fitted(std::string_view line, std::size_t width) {
    if (line.size() < kept_of_a_line && width_of(on_one_line(line)) <= width) return on_one_line(line);
    std::size_t length = std::min(line.size() - 1, 4 * width);
    while (length > 0 &&
           (continues_letter(line[length]) || width_of(on_one_line(line.substr(0, length))) + 3 > width))
        --length;
    return on_one_line(line.substr(0, length)) + "...";
}

std::vector<std::string> without_middle(std::vector<std::string> lines, std::size_t first, std::size_t last) {
    if (lines.size() <= first + last + 1) return lines;
    lines[first] = fmt::format("... {} more lines", lines.size() - first - last);
    lines.erase(lines.begin() + static_cast<std::ptrdiff_t>(first) + 1,
                lines.end() - static_cast<std::ptrdiff_t>(last));
    return lines;
}

std::string size_text(const fs::path& file) {
    File opened(file);
    if (opened.size() == 0) return "empty";
    const std::string size = to_string(Bytes(opened.size()));
    if (opened.is_binary()) return "binary, " + size;
    std::uint64_t count = 0;
    opened.for_each_line([&](const Line&) {
        ++count;
        return true;
    });
    return fmt::format("{} line{}, {}", count, count == 1 ? "" : "s", size);
}

std::vector<std::string> first_lines(const fs::path& file, std::size_t most, std::size_t width) {
    File opened(file);
    std::vector<std::string> lines;
    opened.for_each_line([&](const Line& line) {
        lines.push_back(line.number > most ? "..." : fitted(opened.text_of(line), width));
        return line.number <= most;
    });
    return lines;
}

std::string ends_of(const fs::path& file) {
    File opened(file);
    if (opened.is_binary()) return numbered("", fitted(opened.read(0, kept_of_a_line), line_width));
    std::vector<Line> kept;
    opened.for_each_line([&](const Line& line) {
        if (kept.size() == lines_at_start + lines_at_end) kept.erase(kept.begin() + lines_at_start);
        kept.push_back(line);
        return true;
    });
    std::string text;
    std::uint64_t expected = 1;
    for (const Line& line : kept) {
        if (line.number != expected) text += numbered("...", "");
        text += numbered(opened, line);
        expected = line.number + 1;
    }
    return text;
}

Surroundings surroundings_of(const fs::path& file, std::uint64_t offset) {
    File opened(file);
    offset = std::min(offset, opened.size());
    std::vector<Line> before;
    std::optional<Line> own;
    std::vector<Line> after;
    opened.for_each_line([&](const Line& line) {
        if (line.end < offset) {
            if (before.size() == lines_around) before.erase(before.begin());
            before.push_back(line);
        } else if (!own) {
            own = line;
        } else {
            after.push_back(line);
        }
        return after.size() < lines_around;
    });
    if (!own) own = Line{before.empty() ? 1 : before.back().number + 1, offset, offset};
    Surroundings result{fmt::format("line {}, column {}", own->number, offset - own->start + 1)};
    for (const Line& line : before) result.lines += numbered(opened, line);
    result.lines += marked(opened, *own, offset);
    for (const Line& line : after) result.lines += numbered(opened, line);
    return result;
}

}  // namespace grader::report
