#include "queue/fields.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "os/descriptor.h"
#include "os/error.h"
#include "os/text.h"

namespace grader::queue {

using report::Json;

Json new_message() {
    return Json::object({{"version", message_version}});
}

bool is_hash(std::string_view text) {
    return text.size() == 64 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

template <typename Read>
auto Field::read_as(const std::string& expected, const Read& read) const {
    try {
        return read();
    } catch (const InputError&) {
        fail(expected);
    }
}

Field Field::of_any_version(std::string_view text) {
    const Field nothing(Json(), "");
    return {nothing.read_as("valid JSON", [&] { return Json::parse(text); }), ""};
}

std::vector<std::string> Field::keys() const {
    return read_as("an object", [&] { return json_.keys(); });
}

Field Field::of_message(std::string_view text) {
    Field message = of_any_version(text);
    const std::uint64_t version = message["version"].count(message_version);
    if (version > extended_version) throw Unsupported(fmt::format("messages of version {}", version));
    return message;
}

void Field::allow_keys(const std::vector<std::string>& known) const {
    for (const std::string& key : keys()) {
        if (std::ranges::count(known, key) == 0)
            throw Unsupported("the key '" + (*this)[os::excerpt(key)].place_ + "'");
    }
}

void Field::fail(const std::string& expected) const {
    throw Malformed((place_.empty() ? "the message" : "'" + place_ + "'") + " must be " + expected);
}

Field Field::operator[](std::string_view key) const {
    return {read_as("an object", [&] { return json_[key]; }),
            (place_.empty() ? "" : place_ + ".") + std::string(key)};
}

std::vector<Field> Field::items() const {
    std::vector<Field> fields;
    for (Json& item : read_as("an array", [&] { return json_.items(); }))
        fields.push_back({std::move(item), fmt::format("{}[{}]", place_, fields.size())});
    return fields;
}

std::string Field::text() const {
    return read_as("a string", [&] { return json_.text(); });
}

std::string Field::label() const {
    return os::excerpt(text(), 200);
}

std::string Field::word() const {
    std::string value = text();
    if (value.find('\0') != std::string::npos) fail("free of NUL");
    return value;
}

std::vector<std::string> Field::words() const {
    std::vector<std::string> values;
    for (const Field& item : items()) values.push_back(item.word());
    return values;
}

std::string Field::relative_path() const {
    constexpr std::size_t longest_path = 1024;
    constexpr std::size_t longest_name = 255;
    std::string value = word();
    const bool has_bad_part = std::ranges::any_of(fs::path(value), [](const fs::path& part) {
        return part.empty() || part == "/" || part == ".." || part.native().size() > longest_name;
    });
    if (value.empty() || value.size() > longest_path || has_bad_part || fs::path(value).filename() == ".")
        fail("a file's relative path without '..'");
    return value;
}

std::string Field::hash() const {
    std::string value = text();
    if (!is_hash(value)) fail("a SHA-256 in lower-case hex digits");
    return value;
}

bool Field::flag() const {
    return !is_absent() && read_as("true or false", [&] { return json_.boolean(); });
}

double Field::number(double least, double most) const {
    const double value = read_as("a number", [&] { return json_.number(); });
    if (value < least || value > most) fail(fmt::format("from {} to {}", least, most));
    return value;
}

std::uint64_t Field::count(std::uint64_t least, std::uint64_t most) const {
    const double value = number(static_cast<double>(least), static_cast<double>(most));
    if (value != std::trunc(value)) fail("a whole number");
    return static_cast<std::uint64_t>(value);
}

Verdict Field::verdict() const {
    const std::optional<Verdict> parsed = parse_verdict(text());
    if (!parsed) fail("a verdict");
    return *parsed;
}

std::size_t Field::choice(const std::vector<std::string>& choices) const {
    const auto found = std::ranges::find(choices, text());
    if (found == choices.end()) fail("one of " + os::join(choices, ", "));
    return static_cast<std::size_t>(found - choices.begin());
}

}  // namespace grader::queue
