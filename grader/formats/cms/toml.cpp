#include "formats/cms/toml.h"

#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

/// toml++ recurses for each part of a dotted key, without a bound of its own.
constexpr Bytes largest_file = kib(256);
constexpr std::ptrdiff_t most_dots_in_line = 1000;

/// Writes YAML in which each value is on the line that it has in the TOML file, as far as the order allows.
class Transcript {
public:
    void add(const toml::node& node) {
        if (const toml::table* table = node.as_table()) return add_table(*table);
        if (const toml::array* array = node.as_array()) {
            text_ += '[';
            for (const toml::node& item : *array) {
                advance_to(item);
                add(item);
                text_ += ", ";
            }
            text_ += ']';
        } else if (const toml::value<double>* real = node.as_floating_point()) {
            text_ += fmt::format("{}", real->get());
        } else if (const toml::value<std::int64_t>* integer = node.as_integer()) {
            text_ += std::to_string(integer->get());
        } else if (const toml::value<bool>* flag = node.as_boolean()) {
            text_ += flag->get() ? "true" : "false";
        } else {
            text_ += problem::yaml_quote(node.value_or(std::string()));
        }
    }

    [[nodiscard]] const std::string& text() const { return text_; }

private:
    void add_table(const toml::table& table) {
        std::vector<std::pair<const toml::key*, const toml::node*>> entries;
        for (const auto& [key, value] : table) entries.emplace_back(&key, &value);
        std::ranges::sort(entries, [](const auto& first, const auto& second) {
            return first.first->source().begin < second.first->source().begin;
        });
        text_ += '{';
        for (const auto& [key, value] : entries) {
            advance_to(*value);
            text_ += problem::yaml_quote(key->str()) + ": ";
            add(*value);
            text_ += ", ";
        }
        text_ += '}';
    }

    void advance_to(const toml::node& node) {
        for (; line_ < node.source().begin.line; ++line_) text_ += "\n ";
    }

    std::string text_;
    toml::source_index line_ = 1;
};

}  // namespace

problem::Yaml load_toml(const fs::path& file) {
    const std::string text = os::read_text(file, largest_file);
    int number = 0;
    for (const std::string& line : os::lines_of(text)) {
        ++number;
        if (std::ranges::count(line, '.') > most_dots_in_line)
            throw InputError(file, number, fmt::format("this line has more than {} dots", most_dots_in_line),
                             "split it");
    }
    try {
        Transcript transcript;
        transcript.add(toml::parse(text));
        return problem::Yaml::parse(transcript.text(), file);
    } catch (const toml::parse_error& error) {
        throw InputError(file, static_cast<int>(error.source().begin.line), std::string(error.description()),
                         "correct the TOML");
    }
}

}  // namespace grader::formats
