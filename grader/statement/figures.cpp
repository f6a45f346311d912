#include "statement/figures.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "os/file.h"
#include "os/text.h"

namespace grader::statement {
namespace {

constexpr Bytes largest_figure = mib(32);
constexpr std::size_t most_pages = 50;
constexpr double text_width_in_pixels = 642;  // 170 mm.
constexpr int drawing_zoom = 3;               // 288 dots an inch.

/// 0 when it cannot be told.
double share_of_width(const std::string& width) {
    static const std::map<std::string, double> pixels_in{{"%", text_width_in_pixels / 100},
                                                         {"\\textwidth", text_width_in_pixels},
                                                         {"\\linewidth", text_width_in_pixels},
                                                         {"\\columnwidth", text_width_in_pixels},
                                                         {"", 1},
                                                         {"px", 1},
                                                         {"pt", 96 / 72.0},
                                                         {"mm", 96 / 25.4},
                                                         {"cm", 96 / 2.54},
                                                         {"in", 96}};
    const std::size_t digits = std::min(width.find_first_not_of("0123456789."), width.size());
    const auto unit = pixels_in.find(std::string(os::trim(width.substr(digits))));
    if (width.empty() || unit == pixels_in.end()) return 0;
    const double amount = digits == 0 ? 1 : os::parse_real("0" + width.substr(0, digits)).value_or(0);
    return std::min(1.0, amount * unit->second / text_width_in_pixels);
}

double png_width(std::string_view png) {
    constexpr std::size_t field = 16;
    double pixels = 0;
    for (const char byte : png.substr(std::min(field, png.size()), 4))
        pixels = (pixels * 256) + static_cast<unsigned char>(byte);
    return pixels;
}

std::string without_escapes(const std::string& address) {
    std::string plain;
    for (std::size_t at = 0; at < address.size(); ++at) {
        const std::string digits = address.substr(at + 1, 2);
        const bool is_escape = address[at] == '%' && digits.size() == 2 && digits != "00" &&
                               digits.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos;
        plain += is_escape ? static_cast<char>(std::stoi(digits, nullptr, 16)) : address[at];
        if (is_escape) at += 2;
    }
    return plain;
}

}  // namespace

std::variant<Figure, std::string> load_figure(const Source& source, const std::string& address,
                                              const std::string& width, Markup markup,
                                              const Converters& converters) {
    const fs::path path =
        source.find_file(without_escapes(address), {"", ".png", ".jpg", ".jpeg", ".svg", ".pdf"});
    if (path.empty()) return "is not a file of the package";
    if (Bytes(fs::file_size(path)) > largest_figure) return "is larger than " + to_string(largest_figure);
    // The kind of image is told by content, as the converters tell it.
    Figure figure{os::read_file(path), "png", share_of_width(width)};
    os::Finished drawn;
    if (figure.bytes.starts_with("\x89PNG\r\n\x1A\n")) return figure;
    if (figure.bytes.starts_with("\xFF\xD8\xFF")) return Figure{figure.bytes, "jpg", figure.width};
    if (figure.bytes.starts_with("%PDF")) {
        if (is_latex(markup)) return Figure{figure.bytes, "pdf", figure.width};
        os::write_file(converters / "figure.pdf", figure.bytes);
        drawn = converters.try_run("poppler-utils", {"pdftoppm", "-png", "-singlefile", "-cropbox",
                                                     "-scale-to", "1600", "figure.pdf"});
    } else if (os::lower_case(path.extension().string()) == ".svg") {
        // Alone in a folder: librsvg opens nothing outside the one that its input lies in.
        os::write_file(converters / "svg/figure.svg", figure.bytes);
        drawn = converters.try_run(
            "librsvg2-bin", {"rsvg-convert", fmt::format("--zoom={}", drawing_zoom), "--keep-aspect-ratio",
                             "--width=1900", "--height=1900", "svg/figure.svg"});
        if (figure.width == 0)
            figure.width = std::min(1.0, png_width(drawn.output) / drawing_zoom / text_width_in_pixels);
    } else {
        return "is not a PNG, JPEG, SVG or PDF image";
    }
    if (drawn.status != 0) return "cannot be drawn: " + os::excerpt(os::trim(drawn.errors), 200);
    figure.bytes = std::move(drawn.output);
    return figure;
}

std::vector<Figure> pages_of(const fs::path& pdf, const Converters& converters) {
    fs::copy_file(pdf, converters / "whole.pdf");
    fs::create_directory(converters / "pages");
    converters.run("poppler-utils", {"pdftoppm", "-jpeg", "-jpegopt", "quality=90", "-scale-to", "2400", "-l",
                                     std::to_string(most_pages + 1), "whole.pdf", "pages/page"});
    std::vector<Figure> pages;
    for (const fs::path& file : os::list_folder(converters / "pages"))
        pages.push_back({os::read_file(file), "jpg"});
    if (pages.size() > most_pages)
        throw InputError(pdf, 0, fmt::format("it has more than {} pages", most_pages), "print it by itself");
    return pages;
}

std::string figure_html(const Figure& figure) {
    return fmt::format(R"(<img alt=""{} src="{}">)",
                       figure.width > 0
                           ? fmt::format(R"( style="width:{:.0f}px")", figure.width * text_width_in_pixels)
                           : "",
                       data_address(figure.extension == "png" ? "image/png" : "image/jpeg", figure.bytes));
}

}  // namespace grader::statement
