#include "problem/yaml.h"

#include <fmt/core.h>

#include <algorithm>

#include "os/file.h"
#include "os/text.h"

namespace grader::problem {

namespace {

std::string quoted_key(const Yaml& value) {
    return value.key().empty() ? "the document" : "'" + value.key() + "'";
}

template <typename Value>
Value parsed(const Yaml& scalar, const std::optional<Value>& value, std::string_view kind, std::string fix) {
    if (value) return *value;
    scalar.fail(fmt::format("{} must be {}, not '{}'", quoted_key(scalar), kind, os::excerpt(scalar.text())),
                std::move(fix));
}

}  // namespace

Yaml Yaml::load(const fs::path& file, Repeats repeats) {
    return parse(os::read_text(file), file.string(), repeats);
}

const std::string& Yaml::text() const {
    if (!is_scalar()) fail(quoted_key(*this) + " must be a single value", "write one word, number or path");
    *was_read_ = true;
    return text_;
}

double Yaml::number() const {
    return parsed(*this, os::parse_real(text()), "a number", "write it like 12 or 12.5");
}

std::int64_t Yaml::integer() const {
    return parsed(*this, os::parse_integer(text()), "a whole number", "write it like 12");
}

bool Yaml::boolean() const {
    const std::string word = os::lower_case(text());
    std::optional<bool> value;
    if (word == "true" || word == "yes" || word == "on") value = true;
    if (word == "false" || word == "no" || word == "off") value = false;
    return parsed(*this, value, "true or false", "write true or false");
}

Duration Yaml::duration() const {
    return parsed(*this, parse_duration(text()), "a time from 1 ms to a day, with its unit",
                  "write it like 3s, 1.5s or 500ms");
}

Bytes Yaml::bytes() const {
    return parsed(*this, parse_bytes(text()), "a size from 1 B to 1024 GiB, with its unit",
                  "write it like 256MiB or 1GiB");
}

std::vector<std::string> Yaml::texts() const {
    if (is_scalar()) return {text()};
    std::vector<std::string> values;
    for (const Yaml& item : items()) values.push_back(item.text());
    return values;
}

const std::vector<Yaml>& Yaml::items() const {
    if (!is_list() && !is_null()) {
        fail(quoted_key(*this) + " must be a list", "write [a, b], or start each item's line with '- '");
    }
    *was_read_ = true;
    return children_;
}

const std::vector<Yaml>& Yaml::entries() const {
    if (!is_map() && !is_null()) {
        fail(quoted_key(*this) + " must hold keys with values", "write 'key: value', with a space after ':'");
    }
    *was_read_ = true;
    return children_;
}

const Yaml* Yaml::find(std::string_view key) const {
    const auto found = std::ranges::find(entries(), key, &Yaml::key_);
    if (found == entries().end()) return nullptr;
    *found->was_read_ = true;
    return found->is_null() ? nullptr : &*found;
}

const Yaml* Yaml::peek(std::string_view key) const {
    const auto found = std::ranges::find(children_, key, &Yaml::key_);
    return !is_map() || found == children_.end() ? nullptr : &*found;
}

std::string Yaml::spelling() const {
    if (is_scalar()) return text_;
    std::string text = "(";
    for (const Yaml& child : children_) text += child.key_ + ":" + child.spelling() + ",";
    return text + ")";
}

void Yaml::add_unread(std::vector<const Yaml*>& found) const {
    if (replaced_) {
        for (const Yaml& entry : *replaced_) found.push_back(&entry);
    }
    for (const Yaml& child : children_) {
        if (is_map() && !*child.was_read_) {
            found.push_back(&child);
        } else {
            child.add_unread(found);
        }
    }
}

std::vector<const Yaml*> Yaml::unread() const {
    std::vector<const Yaml*> found;
    add_unread(found);
    std::ranges::stable_sort(found, {}, &Yaml::line_);
    return found;
}

void Yaml::mark_read() const {
    *was_read_ = true;
    for (const Yaml& child : children_) child.mark_read();
}

const Yaml& Yaml::at(std::string_view key) const {
    if (const Yaml* value = find(key)) return *value;
    fail(fmt::format("{} lacks the key '{}'", quoted_key(*this), key), fmt::format("add '{}: ...'", key));
}

std::string Yaml::text_or(std::string_view key, std::string_view fallback) const {
    const Yaml* value = find(key);
    return value != nullptr ? value->text() : std::string(fallback);
}

void Yaml::allow_keys(const std::vector<std::string>& known) const {
    for (const Yaml& entry : entries()) {
        if (std::ranges::count(known, entry.key_) == 0) {
            entry.fail("unknown key '" + os::excerpt(entry.key_) + "'",
                       fmt::format("did you mean '{}'? The keys here are {}", os::nearest(entry.key_, known),
                                   os::join(known, ", ")));
        }
    }
}

std::size_t Yaml::choice(const std::vector<std::string>& choices) const {
    const auto found = std::ranges::find(choices, os::lower_case(text()), os::lower_case);
    if (found == choices.end()) {
        fail(fmt::format("{} cannot be '{}'", quoted_key(*this), os::excerpt(text())),
             "write one of " + os::join(choices, ", "));
    }
    return static_cast<std::size_t>(found - choices.begin());
}

void Yaml::fail(std::string cause, std::string fix) const {
    throw InputError(*file_, line_, std::move(cause), std::move(fix));
}

}  // namespace grader::problem
