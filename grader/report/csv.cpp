#include "report/csv.h"

#include <algorithm>

#include "os/text.h"

namespace grader::report {

std::string csv_text(std::string_view bytes) {
    std::string text = os::excerpt(bytes, bytes.size());
    const auto starts_formula = [&](std::size_t from) {
        const std::size_t first = text.find_first_not_of(" \"", from);
        return first != std::string::npos &&
               std::string_view("=+-@").find(text[first]) != std::string_view::npos;
    };
    // Where the list separator is a semicolon, a spreadsheet starts a new cell after one.
    for (std::size_t at = text.size(); at-- > 0;) {
        if ((at == 0 || text[at - 1] == ';') && starts_formula(at)) text.insert(at, "'");
    }
    if (text.find_first_of(",;\"") == std::string::npos) return text;
    return '"' + os::replace_all(text, "\"", "\"\"") + '"';
}

std::string csv_file(const std::vector<std::vector<std::string>>& lines) {
    std::string text;
    for (const std::vector<std::string>& fields : lines) text += os::join(fields, ",") + "\r\n";
    // Excel reads UTF-8 only after a BOM, which plain ASCII is better without.
    const bool is_ascii =
        std::ranges::all_of(text, [](char byte) { return static_cast<unsigned char>(byte) < 0x80; });
    return is_ascii ? text : std::string(os::utf8_bom) + text;
}

}  // namespace grader::report
