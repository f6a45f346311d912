#include "statement/source.h"

#include <algorithm>

#include "os/file.h"
#include "os/text.h"

namespace grader::statement {
namespace {

constexpr std::size_t most_files = 50;
constexpr Bytes largest_text = mib(4);

std::string extension_of(const fs::path& path) {
    return os::lower_case(path.extension().string());
}

Syntax syntax_of(const fs::path& path) {
    const std::string extension = extension_of(path);
    if (extension == ".tex") return Syntax::latex;
    if (extension == ".html" || extension == ".htm") return Syntax::html;
    return extension == ".txt" ? Syntax::plain : Syntax::markdown;
}

bool is_blank(char letter) {
    return letter == ' ' || letter == '\t' || letter == '\n';
}

/// From 1; 0 when the text lacks it.
int line_of(std::string_view text, std::string fragment) {
    std::erase_if(fragment, is_blank);
    std::string dense(text);
    std::erase_if(dense, is_blank);
    std::size_t before = fragment.empty() ? std::string::npos : dense.find(fragment);
    if (before == std::string::npos) return 0;
    int line = 1;
    for (const char letter : text) {
        if (!is_blank(letter) && before-- == 0) break;
        if (letter == '\n') ++line;
    }
    return line;
}

void require_unicode(const fs::path& path, const std::string& text) {
    int number = 0;
    for (const std::string& line : os::lines_of(text)) {
        ++number;
        if (os::is_utf8(line) && line.find('\0') == std::string::npos) continue;
        throw InputError(path, number, "this is not text in UTF-8",
                         "save it as UTF-8; a statement is Markdown, LaTeX, HTML or PDF");
    }
}

}  // namespace

Source::Source(const problem::Problem& problem, const fs::path& path)
    : problem_(problem), syntax_(syntax_of(path)), text_(read_with_inputs(path)) {}

std::string Source::read_with_inputs(const fs::path& path) {
    std::string text = os::read_text(path, largest_text);
    if (text.ends_with('\x1A')) text.pop_back();
    require_unicode(path, text);
    files_.push_back({path, text});
    if (syntax_ != Syntax::latex) return text;
    for (const std::string_view command : {"\\input", "\\include"}) {
        for (std::size_t start = find_command(text, command); start != std::string::npos;) {
            std::size_t end = start + command.size();
            const std::vector<std::string> arguments = latex_arguments(text, end, 1);
            if (const fs::path file = arguments.empty() ? "" : find_file(arguments[0], {".tex", ""});
                !file.empty()) {
                if (files_.size() == most_files || Bytes(text.size()) > largest_text) {
                    throw InputError(
                        {fault_at({text.substr(start, end - start)}, "\\input goes past 50 files or 4 MiB",
                                  "does a file include itself?")});
                }
                const std::string included = read_with_inputs(file);
                text.replace(start, end - start, included);
                end = start + included.size();
            }
            start = find_command(text, command, end);
        }
    }
    return text;
}

fs::path Source::find_file(const std::string& address, const std::vector<std::string>& endings) const {
    for (const std::string& ending : endings) {
        const fs::path file =
            (path().parent_path() / (os::replace_all(address, "\\", "/") + ending)).lexically_normal();
        std::error_code unreadable;
        if (!fs::is_regular_file(file, unreadable) || !os::is_within(file, problem_.root)) continue;
        const auto holds_it = [&](const fs::path& folder) {
            return os::is_within(fs::canonical(file), fs::weakly_canonical(folder));
        };
        if (holds_it(problem_.root) || std::ranges::any_of(problem_.trusted, holds_it)) return file;
    }
    return {};
}

Diagnostic Source::fault_at(const std::vector<std::string>& fragments, std::string cause,
                            std::string fix) const {
    for (const std::string& fragment : fragments) {
        for (const File& file : files_) {
            if (const int line = line_of(file.text, fragment); line != 0)
                return {file.path, line, std::move(cause), std::move(fix)};
        }
    }
    return {path(), 0, std::move(cause), std::move(fix)};
}

bool is_pdf(const fs::path& file) {
    return extension_of(file) == ".pdf";
}

std::vector<std::string> latex_arguments(std::string_view text, std::size_t& position, std::size_t count) {
    std::vector<std::string> arguments;
    while (arguments.size() < count) {
        const std::size_t start = text.find_first_not_of(" \t\n", position);
        if (start == std::string_view::npos || text[start] != '{') break;
        std::size_t end = start + 1;
        for (int depth = 1; end < text.size(); ++end) {
            if (text[end] == '\\') {
                ++end;
            } else if (text[end] == '{') {
                ++depth;
            } else if (text[end] == '}' && --depth == 0) {
                break;
            }
        }
        if (end >= text.size()) break;
        arguments.emplace_back(text.substr(start + 1, end - start - 1));
        position = end + 1;
    }
    return arguments;
}

std::size_t find_command(std::string_view text, std::string_view command, std::size_t from) {
    for (std::size_t at = from; at < text.size(); ++at) {
        if (text[at] == '%') at = std::min(text.find('\n', at), text.size() - 1);
        if (text[at] != '\\') continue;
        const std::size_t after = at + command.size();
        if (text.substr(at).starts_with(command) &&
            (after == text.size() || std::isalpha(static_cast<unsigned char>(text[after])) == 0))
            return at;
        ++at;
    }
    return std::string_view::npos;
}

}  // namespace grader::statement
