#pragma once

// An input as blocks of lines, with a guess at which numbers count them. A wrong guess costs only time, since
// the validator has the last word.

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace grader::authoring {

/// Numbers are at most this large, so that the sum or difference of two cannot overflow.
inline constexpr std::int64_t greatest_number = 4'000'000'000'000'000'000;

struct Token {
    std::int64_t number = 0;
    std::string word;  ///< Empty for a whole number in its plainest spelling.

    static Token from(std::string_view text);
    [[nodiscard]] bool is_number() const { return word.empty(); }
    [[nodiscard]] std::string text() const { return is_number() ? std::to_string(number) : word; }
    auto operator<=>(const Token&) const = default;
};

using Row = std::vector<Token>;

/// Ties a length to a number in an earlier header.
struct Count {
    std::size_t blocks_back = 0;
    std::size_t token = 0;
    std::int64_t factor = 1;
    std::int64_t offset = 0;

    [[nodiscard]] std::int64_t length_for(std::int64_t value) const { return (factor * value) + offset; }
    [[nodiscard]] std::uint64_t key() const;
};

struct Block {
    std::vector<Row> rows;
    bool is_header = false;  ///< One line of single values.
    std::optional<Count> height;
    std::optional<Count> width;
    std::optional<Count> letters;  ///< Each row is one word.
    bool rows_count_themselves = false;

    /// Equal for blocks that play the same part in different inputs.
    [[nodiscard]] std::uint64_t key() const;
};

/// A token of a header.
struct HeaderPlace {
    std::size_t block = 0;
    std::size_t token = 0;

    bool operator==(const HeaderPlace&) const = default;
};

/// Tokens that mean the same: an array, a column of a table, or one value of a header.
struct Field {
    std::uint64_t key = 0;  ///< Equal for the same field of different inputs.
    std::size_t block = 0;
    std::vector<Token*> cells;  ///< Never empty.
    bool is_count = false;
    bool is_numeric = true;
};

struct Outline {
    std::vector<Block> blocks;

    [[nodiscard]] std::string text() const;
    /// Tokens and letters.
    [[nodiscard]] std::size_t size() const;
    /// They point into the blocks, and last until one of those changes its shape.
    std::vector<Field> fields();

    std::int64_t& number_at(HeaderPlace place) { return blocks[place.block].rows[0][place.token].number; }
    /// The numbers in headers that could be a size.
    [[nodiscard]] std::vector<HeaderPlace> header_numbers() const;
    [[nodiscard]] bool is_count(HeaderPlace place) const;
    /// Sets a number, and gives all that it counts the length to match. Items go, or are repeated, at
    /// `position`, or else evenly throughout.
    void resize(HeaderPlace place, std::int64_t value, std::optional<std::size_t> position);

    /// When the first number counts the cases that follow, how many blocks each has; otherwise 0.
    [[nodiscard]] std::size_t blocks_per_case() const;
};

std::vector<Row> split_into_rows(std::string_view text);

}  // namespace grader::authoring
