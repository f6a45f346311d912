#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "os/descriptor.h"
#include "os/error.h"

namespace grader::problem {

/// A YAML value that knows its place, so that every accessor can throw an InputError with file and line.
/// Documents are untrusted: size, depth and the growth of aliases are bounded.
class Yaml {
public:
    static Yaml load(const fs::path& file);
    static Yaml parse(const std::string& text, const std::string& file_name);

    [[nodiscard]] bool is_null() const { return kind_ == Kind::null; }
    [[nodiscard]] bool is_scalar() const { return kind_ == Kind::scalar; }
    [[nodiscard]] bool is_list() const { return kind_ == Kind::list; }
    [[nodiscard]] bool is_map() const { return kind_ == Kind::map; }

    [[nodiscard]] const std::string& file() const { return file_; }
    [[nodiscard]] int line() const { return line_; }
    /// The key that it stands under; a list's items have the list's.
    [[nodiscard]] const std::string& key() const { return key_; }

    [[nodiscard]] const std::string& text() const;
    [[nodiscard]] double number() const;
    [[nodiscard]] std::int64_t integer() const;
    /// Takes yes/no and on/off too.
    [[nodiscard]] bool boolean() const;
    [[nodiscard]] Duration duration() const;
    [[nodiscard]] Bytes bytes() const;
    /// A list of scalars, or one scalar.
    [[nodiscard]] std::vector<std::string> texts() const;

    /// A list's items. Null counts as an empty list.
    [[nodiscard]] const std::vector<Yaml>& items() const;
    /// A map's values in file order, each with its key(). Null counts as an empty map.
    [[nodiscard]] const std::vector<Yaml>& entries() const;
    /// Null when the key is absent or has no value.
    [[nodiscard]] const Yaml* find(std::string_view key) const;
    [[nodiscard]] const Yaml& at(std::string_view key) const;
    [[nodiscard]] std::string text_or(std::string_view key, std::string_view fallback = {}) const;

    /// Refuses every other key, naming the nearest known one.
    void allow_keys(const std::vector<std::string>& known) const;

    /// The position of this scalar among `choices`.
    [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;

    [[noreturn]] void fail(std::string cause, std::string fix) const;

private:
    friend class YamlBuilder;
    enum class Kind { null, scalar, list, map };

    Kind kind_ = Kind::null;
    int line_ = 1;
    std::string file_;
    std::string key_;
    std::string text_;
    std::vector<Yaml> children_;
};

/// A double-quoted scalar that any YAML parser reads back as exactly `text`.
std::string yaml_quote(std::string_view text);

}  // namespace grader::problem
