// Builds a Yaml from yaml-cpp's events. Its own tree is not used: that has no bounds, and it takes the first
// document, or a quote that is never closed, without a word about the rest of the file.

#include <fmt/core.h>
#include <yaml-cpp/emitter.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <istream>
#include <map>
#include <set>
#include <utility>

#include "os/text.h"
#include "problem/yaml.h"

namespace grader::problem {
namespace {

constexpr std::size_t deepest = 64;
constexpr std::size_t most_values = 400'000;
constexpr std::size_t longest = 130'000;  // Of one list or map.
constexpr Bytes most_text = mib(16);
constexpr std::size_t most_signs_ahead = 150'000;

bool is_word_character(char character) {
    const auto byte = static_cast<unsigned char>(character);
    return byte >= 0x80 || std::isalnum(byte) != 0 || character == '_';
}

/// Within brackets the scanner may read any distance ahead of the parser, at 300 bytes of memory a sign.
/// This ends its input when it is too far ahead.
class BoundedInput : public std::streambuf {
public:
    explicit BoundedInput(std::string text) : text_(std::move(text)) {}

    void parser_moved() { signs_ahead_ = 0; }
    [[nodiscard]] bool was_cut() const { return was_cut_; }

private:
    int_type underflow() override {
        was_cut_ = was_cut_ || signs_ahead_ > most_signs_ahead;
        if (was_cut_ || given_ == text_.size()) return traits_type::eof();
        char* const start = text_.data() + given_;
        given_ = std::min(text_.size(), given_ + 4096);
        setg(text_.data(), start, text_.data() + given_);
        signs_ahead_ += static_cast<std::size_t>(std::count_if(
            gptr(), egptr(), [](char sign) { return sign != ' ' && !is_word_character(sign); }));
        return traits_type::to_int_type(*start);
    }

    std::string text_;
    std::size_t given_ = 0;
    std::size_t signs_ahead_ = 0;
    bool was_cut_ = false;
};

/// The place of the quote that closes the one at `open`.
std::size_t closing_quote(std::string_view text, std::size_t open) {
    const char quote = text[open];
    for (std::size_t place = open + 1; place < text.size(); ++place) {
        if (quote == '"' ? text[place] == '\\' : text.substr(place, 2) == "''") {
            ++place;
        } else if (text[place] == quote) {
            return place;
        }
    }
    return std::string_view::npos;
}

/// Whether the line starts with a key that is indented by at most `column`.
bool starts_with_key(std::string_view line, std::size_t column) {
    const std::size_t start = line.find_first_not_of(" -{");
    if (start == std::string_view::npos || line.find_first_not_of(' ') > column) return false;
    const std::string_view rest(std::find_if_not(line.begin() + start, line.end(), is_word_character),
                                line.end());
    return rest.size() < line.size() - start && (rest == ":" || rest.starts_with(": "));
}

void require_text(std::string_view text, const std::string& file) {
    for (int number = 1; !text.empty(); ++number) {
        const std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(text.size(), line.size() + 1));
        // yaml-cpp takes Ctrl-D for the end of the file.
        if (!os::is_utf8(line) || line.find_first_of(std::string_view("\0\4", 2)) != std::string::npos)
            throw InputError(file, number, "this line is not UTF-8 text", "save the file as UTF-8");
        if (line.starts_with('%') && !line.starts_with("%YAML ") && !line.starts_with("%TAG "))
            throw InputError(file, number, "this line starts with '%'", "start a comment with '#'");
    }
}

}  // namespace

class YamlBuilder : public YAML::EventHandler {
public:
    YamlBuilder(std::string_view text, const std::string& file, Yaml::Repeats repeats)
        : text_(text.substr(text.starts_with(os::utf8_bom) ? os::utf8_bom.size() : 0)),
          input_(std::string(text_)),
          repeats_(repeats) {
        document_.file_ = std::make_shared<const std::string>(file);
    }

    Yaml build() {
        require_text(text_, document_.file());
        std::istream stream(&input_);
        try {
            YAML::Parser parser(stream);
            while (parser.HandleNextDocument(*this)) {
            }
        } catch (const YAML::Exception& error) {
            require_whole_input();
            fail_as_invalid(std::max(error.mark.line + 1, 1), error.msg);
        }
        require_whole_input();
        return std::move(document_);
    }

private:
    /// A list or map whose end is still to come.
    struct Open {
        Yaml value;
        YAML::anchor_t anchor = YAML::NullAnchor;
        std::optional<Yaml> key;  ///< In a map, the one that waits for its value.
        std::set<std::string> keys;
        std::vector<Yaml> merged;
    };

    void OnDocumentStart(const YAML::Mark& mark) override {
        // The parser makes empty documents without end of a sign that it cannot place.
        if (mark.pos == document_start_.pos) fail_as_invalid(mark.line + 1, "a sign is out of place");
        document_start_ = mark;
    }
    void OnDocumentEnd() override { anchors_.clear(); }

    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        add(start(Yaml::Kind::null, mark), anchor);
    }

    void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  const std::string& text) override {
        Yaml value = start(Yaml::Kind::scalar, mark);
        require_closed_quote(mark);
        spend(0, text.size());
        value.text_ = text;
        add(std::move(value), anchor);
    }

    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
        const Yaml place = start(Yaml::Kind::null, mark);
        const auto found = anchors_.find(anchor);
        if (found == anchors_.end())
            fail(line_, "this alias refers to a value that holds it", "write the value out");
        Yaml value = copy_of(found->second);
        value.line_ = place.line_;
        value.key_ = place.key_;
        if (value.is_list()) {
            for (Yaml& item : value.children_) item.key_ = place.key_;
        }
        add(std::move(value), YAML::NullAnchor);
    }

    void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({.value = start(Yaml::Kind::list, mark), .anchor = anchor});
    }
    void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value /*style*/) override {
        open_.push_back({.value = start(Yaml::Kind::map, mark), .anchor = anchor});
    }
    void OnSequenceEnd() override { close(); }
    void OnMapEnd() override { close(); }

    Yaml start(Yaml::Kind kind, const YAML::Mark& mark) {
        line_ = std::max(mark.line + 1, 1);
        require_whole_input();
        input_.parser_moved();
        if (open_.empty() && !document_.is_null() && kind != Yaml::Kind::null) {
            fail(document_start_.line + 1, "a second document starts here, and its keys would be lost",
                 "remove the line '---' or '...', or indent this line like the first");
        }
        Yaml value;
        value.kind_ = kind;
        value.file_ = document_.file_;
        if (!open_.empty()) {
            const Open& parent = open_.back();
            if (parent.value.children_.size() >= longest)
                fail(line_, fmt::format("a list or map passes the limit of {} items", longest), "shorten it");
            value.key_ = parent.key ? parent.key->text_ : parent.value.key_;
            value.line_ = parent.key ? parent.key->line_ : line_;
        }
        require_depth(open_.size());
        spend(awaits_key() ? 0 : 1, value.key_.size());
        return value;
    }

    void close() {
        Open last = std::move(open_.back());
        open_.pop_back();
        for (Yaml& entry : last.merged) {
            if (last.keys.insert(entry.key_).second) last.value.children_.push_back(std::move(entry));
        }
        add(std::move(last.value), last.anchor);
    }

    [[nodiscard]] bool awaits_key() const {
        return !open_.empty() && open_.back().value.is_map() && !open_.back().key;
    }

    void add(Yaml value, YAML::anchor_t anchor) {
        if (anchor != YAML::NullAnchor) anchors_[anchor] = copy_of(value);
        if (open_.empty()) {
            if (!value.is_null()) document_ = std::move(value);
        } else if (awaits_key()) {
            if (value.is_list() || value.is_map())
                value.fail("a list or map stands where a key should", "write 'key: value'");
            open_.back().key = std::move(value);
        } else if (open_.back().value.is_map()) {
            add_entry(std::move(value), open_.back());
        } else {
            open_.back().value.children_.push_back(std::move(value));
        }
    }

    void add_entry(Yaml entry, Open& map) const {
        map.key.reset();
        if (entry.key_ == "<<") {
            for (const Yaml& base : entry.is_list() ? entry.items() : std::vector{entry})
                map.merged.insert(map.merged.end(), base.entries().begin(), base.entries().end());
        } else if (map.keys.insert(entry.key_).second) {
            map.value.children_.push_back(std::move(entry));
        } else {
            auto& replaced = map.value.replaced_;
            if (!replaced) replaced = std::make_shared<std::vector<Yaml>>();
            if (repeats_ == Yaml::Repeats::refuse || replaced->size() > 100)
                entry.fail("the key '" + entry.key_ + "' appears twice", "keep one of them");
            Yaml& earlier = *std::ranges::find(map.value.children_, entry.key_, &Yaml::key_);
            replaced->emplace_back(std::exchange(earlier, std::move(entry))).is_replaced_ = true;
        }
    }

    Yaml copy_of(const Yaml& value) {
        pay_for(value, open_.size());
        return value;
    }

    void pay_for(const Yaml& value, std::size_t depth) {
        require_depth(depth);
        spend(1, value.key_.size() + value.text_.size());
        for (const Yaml& child : value.children_) pay_for(child, depth + 1);
    }

    void spend(std::size_t values, std::size_t text) {
        values_ += values;
        text_size_ += Bytes(text);
        if (values_ <= most_values && text_size_ <= most_text) return;
        fail(line_,
             fmt::format("the document expands past the limit of {} values and {} of text", most_values,
                         to_string(most_text)),
             anchors_.empty() ? "shorten it" : "shorten it, or remove aliases that multiply one another");
    }

    void require_depth(std::size_t depth) const {
        if (depth > deepest)
            fail(line_, fmt::format("the document nests deeper than {} levels", deepest), "flatten it");
    }

    void require_whole_input() const {
        if (!input_.was_cut()) return;
        fail(line_,
             fmt::format("one value passes the limit of {} brackets, commas and other signs, or nests deeper "
                         "than {} levels",
                         most_signs_ahead, deepest),
             "shorten it, or write one item a line without brackets");
    }

    void require_closed_quote(const YAML::Mark& mark) const {
        constexpr std::size_t none = std::string_view::npos;
        auto open = static_cast<std::size_t>(mark.pos);
        // An anchor or a tag may come first.
        while (open < text_.size() && (text_[open] == '&' || text_[open] == '!'))
            open = text_.find_first_not_of(" \t\n", text_.find_first_of(" \t\n", open));
        if (open >= text_.size() || (text_[open] != '"' && text_[open] != '\'')) return;
        const std::size_t close = closing_quote(text_, open);
        const std::string fix = fmt::format("add the closing {} to this line", text_[open]);
        if (close == none) fail(line_, "the quote that opens here is never closed", fix);
        std::size_t line_end = text_.substr(0, close).find('\n', open);
        if (line_end == none) return;
        const std::size_t line_start = text_.rfind('\n', open) + 1;
        const std::size_t column = text_.find_first_not_of(" -", line_start) - line_start;
        for (; line_end < close; line_end = text_.find('\n', line_end + 1)) {
            const std::string_view line = text_.substr(line_end + 1);
            if (starts_with_key(line.substr(0, line.find('\n')), column))
                fail(line_, "the quote that opens here runs on over the keys below", fix);
        }
    }

    [[noreturn]] void fail_as_invalid(int line, const std::string& cause) const {
        fail(line, "this is not valid YAML: " + cause,
             "check the indentation (spaces, not tabs), brackets and quotes at or above this line");
    }

    [[noreturn]] void fail(int line, std::string cause, std::string fix) const {
        throw InputError(document_.file(), line, std::move(cause), std::move(fix));
    }

    std::string_view text_;
    BoundedInput input_;
    Yaml::Repeats repeats_;
    Yaml document_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Yaml> anchors_;
    YAML::Mark document_start_ = YAML::Mark::null_mark();
    int line_ = 1;
    std::size_t values_ = 0;
    Bytes text_size_;
};

Yaml Yaml::parse(const std::string& text, const std::string& file_name, Repeats repeats) {
    return YamlBuilder(text, file_name, repeats).build();
}

std::string yaml_quote(std::string_view text) {
    YAML::Emitter emitter;
    emitter << YAML::DoubleQuoted << std::string(text);
    return emitter.c_str();
}

}  // namespace grader::problem
