// Compares an output with the answer, in one pass and constant memory.
//
// The judge uses this very file, and exported checkers embed it. So it is C++17, and needs only the standard
// library.
#ifndef GRADER_STANDALONE_COMPARER_H
#define GRADER_STANDALONE_COMPARER_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>

namespace comparer {

enum class Layout { tokens, lines, filled_lines, exact };

struct Rules {
    Layout layout = Layout::tokens;
    bool ignore_case = false;
    bool has_tolerance = false;
    double absolute_tolerance = 0;
    double relative_tolerance = 0;
    bool exact_integers = true;  ///< The tolerance does not hold between two tokens written as integers.
};

struct Outcome {
    enum class Kind { same, different, unreadable };

    Kind kind = Kind::same;
    std::string message;  ///< It quotes the files' bytes as they are.
    /// Where the first difference is, in bytes from the start of each file.
    std::uint64_t output_offset = 0;
    std::uint64_t answer_offset = 0;
};

constexpr bool is_space(char character) {
    return character == ' ' || (character >= '\t' && character <= '\r');
}

/// A window that slides over a file, from after its BOM.
class Reader {
public:
    /// Tokens up to this long are seen whole.
    static constexpr std::size_t longest_whole_token = 4096;

    explicit Reader(std::FILE* file)
        : file_(file),
          can_rewind_(std::ftell(file) == 0),
          buffer_(new char[capacity]),
          window_(buffer_.get(), 0) {
        if (ahead().substr(0, 3) == "\xEF\xBB\xBF") advance(3);
    }

    /// What lies ahead: more than longest_whole_token, or all that is left.
    std::string_view ahead() {
        if (window_.size() <= longest_whole_token && !has_read_all_) refill();
        return window_;
    }
    void advance(std::size_t count) { window_.remove_prefix(count); }

    /// Returns the number of line breaks passed.
    std::uint64_t skip_space() {
        std::uint64_t breaks = 0;
        for (; !ahead().empty() && is_space(window_.front()); advance(1)) {
            if (window_.front() == '\n') ++breaks;
        }
        return breaks;
    }

    /// The token that starts here, or the first longest_whole_token + 1 bytes of it.
    std::string_view token() {
        const std::string_view text = ahead().substr(0, longest_whole_token + 1);
        std::size_t length = 0;
        while (length < text.size() && !is_space(text[length])) ++length;
        return text.substr(0, length);
    }

    [[nodiscard]] std::uint64_t offset() const { return bytes_read_ - window_.size(); }
    [[nodiscard]] bool has_failed() const { return has_failed_; }

    /// Reads the file again, which is cheaper than counting lines that nobody may ask about.
    [[nodiscard]] std::uint64_t line() const {
        std::fpos_t place{};
        if (!can_rewind_ || std::fgetpos(file_, &place) != 0 || std::fseek(file_, 0, SEEK_SET) != 0)
            return 1 + dropped_breaks_ + breaks_in(passed());
        std::string block(capacity, '\0');
        std::uint64_t number = 1;
        for (std::uint64_t left = offset(); left > 0;) {
            const auto wanted = static_cast<std::size_t>(std::min<std::uint64_t>(left, capacity));
            const std::size_t count = std::fread(block.data(), 1, wanted, file_);
            number += breaks_in({block.data(), count});
            left = count == wanted ? left - count : 0;
        }
        std::fsetpos(file_, &place);
        return number;
    }

private:
    static std::uint64_t breaks_in(std::string_view text) {
        return static_cast<std::uint64_t>(std::count(text.begin(), text.end(), '\n'));
    }

    [[nodiscard]] std::string_view passed() const {
        return {buffer_.get(), static_cast<std::size_t>(window_.data() - buffer_.get())};
    }

    void refill() {
        if (!can_rewind_) dropped_breaks_ += breaks_in(passed());
        std::memmove(buffer_.get(), window_.data(), window_.size());
        const std::size_t count = std::fread(buffer_.get() + window_.size(), 1, block_size, file_);
        has_read_all_ = count < block_size;
        has_failed_ = std::ferror(file_) != 0;
        bytes_read_ += count;
        window_ = {buffer_.get(), window_.size() + count};
    }

    /// With two larger buffers, malloc would grow and trim the heap for every comparison.
    static constexpr std::size_t block_size = 32768;
    static constexpr std::size_t capacity = block_size + longest_whole_token;
    std::FILE* file_;
    bool can_rewind_;
    std::unique_ptr<char[]> buffer_;
    std::string_view window_;
    std::uint64_t bytes_read_ = 0;
    std::uint64_t dropped_breaks_ = 0;
    bool has_read_all_ = false;
    bool has_failed_ = false;
};

/// A token as a decimal number, read piece by piece. No locale plays a part, and it may have any length.
class Number {
public:
    void read(std::string_view piece) {
        for (const char character : piece) {
            if (character >= '0' && character <= '9') {
                read_digit(static_cast<unsigned>(character - '0'));
            } else if ((character == '+' || character == '-') &&
                       (part_ == Part::start || part_ == Part::mark)) {
                (part_ == Part::start ? is_negative_ : has_negative_exponent_) = character == '-';
                part_ = part_ == Part::start ? Part::whole : Part::exponent;
            } else if (character == '.' && part_ <= Part::whole) {
                part_ = Part::fraction;
            } else if ((character == 'e' || character == 'E') && part_ <= Part::fraction && has_digit_) {
                part_ = Part::mark;
                has_digit_ = false;
            } else {
                part_ = Part::junk;
            }
        }
    }

    [[nodiscard]] bool is_integer() const { return part_ == Part::whole && has_digit_; }

    /// Not finite when it is no number, or too large. One that is too small is 0.
    [[nodiscard]] long double value() const {
        if (part_ == Part::junk || !has_digit_) return HUGE_VALL;
        if (digits_ == 0) return 0;
        const std::int64_t exponent = shift_ + (has_negative_exponent_ ? -exponent_ : exponent_);
        long double power = 1;
        long double square = 10;
        for (std::int64_t left = exponent < 0 ? -exponent : exponent; left > 0; left /= 2, square *= square) {
            if (left % 2 == 1) power *= square;
        }
        const auto digits = static_cast<long double>(digits_);
        return (is_negative_ ? -1 : 1) * (exponent < 0 ? digits / power : digits * power);
    }

private:
    enum class Part { start, whole, fraction, mark, exponent, junk };

    void read_digit(unsigned digit) {
        constexpr std::uint64_t full = 1000000000000000000;
        has_digit_ = true;
        if (part_ == Part::start) part_ = Part::whole;
        if (part_ == Part::mark) part_ = Part::exponent;
        if (part_ == Part::exponent) {
            exponent_ = std::min<std::int64_t>((exponent_ * 10) + digit, 1000000000000);
            return;
        }
        // Every number gets as many digits as fit, so that 0.1 and 0.10 come to the very same value.
        if (digits_ != 0 || digit != 0) {
            shift_ += digits_ == 0 ? -18 : 1;
            place_ = digits_ == 0 ? full : place_ / 10;
            digits_ += digit * place_;
        }
        if (part_ == Part::fraction) --shift_;
    }

    Part part_ = Part::start;
    bool has_digit_ = false;
    bool is_negative_ = false;
    bool has_negative_exponent_ = false;
    std::uint64_t digits_ = 0;  ///< The first 19 significant ones.
    std::uint64_t place_ = 0;   ///< What the last of them counted for.
    std::int64_t shift_ = 0;
    std::int64_t exponent_ = 0;
};

class Comparison {
public:
    Comparison(const Rules& rules, std::FILE* output, std::FILE* answer)
        : rules_(rules), output_(output), answer_(answer) {}

    Outcome run() {
        Outcome outcome = first_difference();
        if (output_.has_failed() || answer_.has_failed())
            return {Outcome::Kind::unreadable, "cannot read the output or the answer"};
        return outcome;
    }

private:
    Outcome first_difference() {
        for (bool at_start = true;; at_start = false) {
            if (rules_.layout == Layout::exact && !space_is_identical())
                return wrong("the white space differs");
            const std::uint64_t output_breaks = output_.skip_space();
            const std::uint64_t answer_breaks = answer_.skip_space();
            if (output_.ahead().empty() || answer_.ahead().empty()) return at_an_end();
            if (!breaks_match(output_breaks, answer_breaks, at_start))
                return wrong(quoted(answer_.token()) + " belongs on line " + std::to_string(answer_.line()));
            if (skip_identical()) continue;
            const std::uint64_t output_offset = output_.offset();
            const std::uint64_t answer_offset = answer_.offset();
            if (const std::string fault = pass_token(); !fault.empty())
                return {Outcome::Kind::different, wrong(fault).message, output_offset, answer_offset};
        }
    }

    /// Most outputs match byte for byte, so runs of equal bytes are passed whole, up to a token's end.
    bool skip_identical() {
        const std::string_view text = answer_.ahead();
        const std::string_view other = output_.ahead();
        const std::size_t size = std::min(text.size(), other.size());
        std::size_t length = 0;
        while (length + 8 <= size && std::memcmp(&text[length], &other[length], 8) == 0) length += 8;
        while (length < size && text[length] == other[length]) ++length;
        // The token must end in both files, in whatever white space.
        const auto ends_token = [&] {
            return length < size && is_space(text[length]) && is_space(other[length]) &&
                   !is_space(text[length - 1]);
        };
        while (length > 0 && !ends_token()) --length;
        if (length == 0) return false;
        output_.advance(length);
        answer_.advance(length);
        return true;
    }

    static char next_space(Reader& reader) {
        if (reader.ahead().substr(0, 2) == "\r\n") reader.advance(1);
        return !reader.ahead().empty() && is_space(reader.ahead().front()) ? reader.ahead().front() : '\0';
    }

    bool space_is_identical() {
        for (;; output_.advance(1), answer_.advance(1)) {
            const char space = next_space(answer_);
            if (next_space(output_) != space) return false;
            if (space == '\0') return true;
        }
    }

    [[nodiscard]] bool breaks_match(std::uint64_t found, std::uint64_t expected, bool at_start) const {
        if (rules_.layout == Layout::lines) return found == expected;
        return rules_.layout != Layout::filled_lines || at_start || (found == 0) == (expected == 0);
    }

    /// Passes a token of each file, and says how they differ; empty when they match.
    std::string pass_token() {
        Number found_number;
        Number expected_number;
        bool is_same_text = true;
        bool is_same_integer = true;
        std::string fault;
        for (bool is_first = true;; is_first = false) {
            const std::string_view found = output_.token();
            const std::string_view expected = answer_.token();
            const bool is_last = std::max(found.size(), expected.size()) <= Reader::longest_whole_token;
            const auto describe = [&] { return "expected " + quoted(expected) + ", found " + quoted(found); };
            if (is_first && !is_last) fault = describe();
            is_same_text = is_same_text && same_text(found, expected);
            if (rules_.has_tolerance && !(is_same_text && is_last)) {
                found_number.read(found);
                expected_number.read(expected);
                is_same_integer = is_first && plain_integer(found) == plain_integer(expected);
            }
            output_.advance(found.size());
            answer_.advance(expected.size());
            if (!is_last) continue;
            if (is_same_text ||
                (rules_.has_tolerance && is_close(found_number, expected_number, is_same_integer)))
                return "";
            return is_first ? describe() : fault;
        }
    }

    [[nodiscard]] bool same_text(std::string_view found, std::string_view expected) const {
        const auto lower = [](char letter) {
            return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
        };
        if (!rules_.ignore_case) return found == expected;
        return std::equal(found.begin(), found.end(), expected.begin(), expected.end(),
                          [&](char first, char second) { return lower(first) == lower(second); });
    }

    static std::string_view plain_integer(std::string_view token) {
        return token.substr(token == "-0" || token.substr(0, 1) == "+" ? 1 : 0);
    }

    [[nodiscard]] bool is_close(const Number& found, const Number& expected, bool is_same_integer) const {
        if (rules_.exact_integers && found.is_integer() && expected.is_integer()) return is_same_integer;
        const long double value = found.value();
        const long double target = expected.value();
        if (!std::isfinite(value) || !std::isfinite(target)) return false;
        const long double tolerance =
            std::max<long double>(rules_.absolute_tolerance, rules_.relative_tolerance * std::fabs(target));
        // An error of exactly the tolerance passes, though neither decimal is exact in binary.
        const long double rounding = tolerance > 0 ? 1e-15L * std::max(std::fabs(target), tolerance) : 0;
        return std::fabs(value - target) <= tolerance + rounding;
    }

    /// A long token is cut, between characters.
    static std::string quoted(std::string_view token) {
        std::size_t length = std::min<std::size_t>(token.size(), 60);
        while (length < std::min<std::size_t>(token.size(), 63) && (token[length] & 0xC0) == 0x80) ++length;
        return "'" + std::string(token.substr(0, length)) + (length < token.size() ? "...'" : "'");
    }

    Outcome at_an_end() {
        if (!output_.ahead().empty()) return wrong("extra output " + quoted(output_.token()));
        if (answer_.ahead().empty()) return {};
        return different("the output ends early: line " + std::to_string(answer_.line()) +
                         " should go on with " + quoted(answer_.token()));
    }

    [[nodiscard]] Outcome wrong(const std::string& how) const {
        return different("line " + std::to_string(output_.line()) + ": " + how);
    }

    [[nodiscard]] Outcome different(const std::string& message) const {
        return {Outcome::Kind::different, message, output_.offset(), answer_.offset()};
    }

    Rules rules_;
    Reader output_;
    Reader answer_;
};

struct FileCloser {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

inline Outcome compare_files(const Rules& rules, const char* output_path, const char* answer_path) {
    const File output(std::fopen(output_path, "rb"));
    const File answer(std::fopen(answer_path, "rb"));
    if (!output || !answer) return {Outcome::Kind::unreadable, "cannot open the output or the answer"};
    return Comparison(rules, output.get(), answer.get()).run();
}

/// The main function of a checker in testlib's protocol, which gets the input, the output and the answer.
inline int check(const Rules& rules, int count, char** arguments) {
    const Outcome outcome = count < 4 ? Outcome{Outcome::Kind::unreadable, "usage: INPUT OUTPUT ANSWER"}
                                      : compare_files(rules, arguments[2], arguments[3]);
    const bool is_wrong = outcome.kind == Outcome::Kind::different;
    if (outcome.kind == Outcome::Kind::same) {
        std::fputs("ok\n", stderr);
        return 0;
    }
    std::fprintf(stderr, "%s %s\n", is_wrong ? "wrong answer" : "FAIL", outcome.message.c_str());
    return is_wrong ? 1 : 3;
}

}  // namespace comparer

#endif
