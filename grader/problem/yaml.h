#pragma once

#include <memory>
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
/// A value remembers whether it was asked for, also through a copy, so that no key is dropped in silence.
class Yaml {
public:
    /// What a key that appears twice means. The parsers of most other systems take the last.
    enum class Repeats { refuse, last_wins };

    static Yaml load(const fs::path& file, Repeats repeats = Repeats::refuse);
    static Yaml parse(const std::string& text, const std::string& file_name,
                      Repeats repeats = Repeats::refuse);

    [[nodiscard]] bool is_null() const { return kind_ == Kind::null; }
    [[nodiscard]] bool is_scalar() const { return kind_ == Kind::scalar; }
    [[nodiscard]] bool is_list() const { return kind_ == Kind::list; }
    [[nodiscard]] bool is_map() const { return kind_ == Kind::map; }

    [[nodiscard]] const std::string& file() const { return *file_; }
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

    /// Whether the key is there, with a value or without. This does not count as reading it.
    [[nodiscard]] bool has(std::string_view key) const { return peek(key) != nullptr; }
    /// A key's value, or all values of a list or map, without counting as reading them.
    [[nodiscard]] const Yaml* peek(std::string_view key) const;
    [[nodiscard]] const std::vector<Yaml>& parts() const { return children_; }
    /// Equal for values that say the same.
    [[nodiscard]] std::string spelling() const;
    /// The entries, at any depth, that nobody has found or read a value from. Those within them are left out.
    [[nodiscard]] std::vector<const Yaml*> unread() const;
    /// Counts it as read, with all that is in it.
    void mark_read() const;
    /// Whether a later entry with the same key replaces this one.
    [[nodiscard]] bool is_replaced() const { return is_replaced_; }

    /// Refuses every other key, naming the nearest known one.
    void allow_keys(const std::vector<std::string>& known) const;

    /// The position of this scalar among `choices`.
    [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;

    [[noreturn]] void fail(std::string cause, std::string fix) const;

private:
    friend class YamlBuilder;
    enum class Kind { null, scalar, list, map };

    void add_unread(std::vector<const Yaml*>& found) const;

    Kind kind_ = Kind::null;
    int line_ = 1;
    bool is_replaced_ = false;
    std::shared_ptr<const std::string> file_ = std::make_shared<const std::string>();
    /// Shared with its copies, and with the aliases of it.
    std::shared_ptr<bool> was_read_ = std::make_shared<bool>(false);
    std::string key_;
    std::string text_;
    std::vector<Yaml> children_;
    std::shared_ptr<std::vector<Yaml>> replaced_;  ///< Null unless a key appears twice.
};

/// A double-quoted scalar that any YAML parser reads back as exactly `text`.
std::string yaml_quote(std::string_view text);

}  // namespace grader::problem
