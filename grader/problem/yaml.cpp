#include "problem/yaml.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <set>

#include "os/file.h"
#include "os/text.h"

namespace grader::problem {

/// Copies yaml-cpp's graph into a tree, within a budget, because aliases can repeat a node without end.
class YamlBuilder {
public:
    explicit YamlBuilder(std::string file) : file_(std::move(file)) {}

    Yaml build(const YAML::Node& node, const std::string& key, int line, int depth) {
        Yaml value;
        value.file_ = file_;
        value.key_ = key;
        value.line_ = std::max(line, 1);
        if (node.IsScalar()) value.text_ = node.Scalar();
        spent_ += Bytes(sizeof(Yaml) + file_.size() + key.size() + value.text_.size());
        if (depth > deepest || spent_ > budget) {
            value.fail(fmt::format("the document nests deeper than {} levels or expands past {}", deepest,
                                   to_string(budget)),
                       "remove aliases that refer to themselves or multiply one another");
        }
        if (node.IsScalar()) {
            value.kind_ = Yaml::Kind::scalar;
        } else if (node.IsSequence()) {
            value.kind_ = Yaml::Kind::list;
            for (const YAML::Node& item : node) {
                value.children_.push_back(build(item, key, item.Mark().line + 1, depth + 1));
            }
        } else if (node.IsMap()) {
            value.kind_ = Yaml::Kind::map;
            add_entries(node, value, depth);
        }
        return value;
    }

private:
    static constexpr int deepest = 64;
    static constexpr Bytes budget = mib(64);

    void add_entries(const YAML::Node& node, Yaml& map, int depth) {
        std::set<std::string> seen;
        std::vector<Yaml> merged;
        for (const auto& entry : node) {
            Yaml child = build(entry.second, entry.first.Scalar(), entry.first.Mark().line + 1, depth + 1);
            if (child.key_ == "<<") {
                for (const Yaml& base : child.is_list() ? child.items() : std::vector{child}) {
                    merged.insert(merged.end(), base.entries().begin(), base.entries().end());
                }
            } else if (seen.insert(child.key_).second) {
                map.children_.push_back(std::move(child));
            } else {
                child.fail("the key '" + child.key_ + "' appears twice", "keep one of them");
            }
        }
        for (Yaml& child : merged) {
            if (seen.insert(child.key_).second) map.children_.push_back(std::move(child));
        }
    }

    std::string file_;
    Bytes spent_;
};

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

Yaml Yaml::load(const fs::path& file) {
    return parse(os::read_text(file), file.string());
}

Yaml Yaml::parse(const std::string& text, const std::string& file_name) {
    const std::vector<std::string> lines = os::lines_of(text);
    for (std::size_t index = 0; index < lines.size(); ++index) {
        if (!os::is_utf8(lines[index]) || lines[index].find('\0') != std::string::npos) {
            throw InputError(file_name, static_cast<int>(index) + 1, "this line is not UTF-8 text",
                             "save the file as UTF-8");
        }
    }
    try {
        return YamlBuilder(file_name).build(YAML::Load(text), "", 1, 0);
    } catch (const YAML::Exception& error) {
        throw InputError(
            file_name, std::max(error.mark.line + 1, 1), "this is not valid YAML: " + error.msg,
            "check the indentation (spaces, not tabs), brackets and quotes at or above this line");
    }
}

const std::string& Yaml::text() const {
    if (!is_scalar()) fail(quoted_key(*this) + " must be a single value", "write one word, number or path");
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
    if (is_scalar()) return {text_};
    std::vector<std::string> values;
    for (const Yaml& item : items()) values.push_back(item.text());
    return values;
}

const std::vector<Yaml>& Yaml::items() const {
    if (!is_list() && !is_null()) {
        fail(quoted_key(*this) + " must be a list", "write [a, b], or start each item's line with '- '");
    }
    return children_;
}

const std::vector<Yaml>& Yaml::entries() const {
    if (!is_map() && !is_null()) {
        fail(quoted_key(*this) + " must hold keys with values", "write 'key: value', with a space after ':'");
    }
    return children_;
}

const Yaml* Yaml::find(std::string_view key) const {
    const auto found = std::ranges::find(entries(), key, &Yaml::key_);
    return found == entries().end() || found->is_null() ? nullptr : &*found;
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
    throw InputError(file_, line_, std::move(cause), std::move(fix));
}

std::string yaml_quote(std::string_view text) {
    YAML::Emitter emitter;
    emitter << YAML::DoubleQuoted << std::string(text);
    return emitter.c_str();
}

}  // namespace grader::problem
