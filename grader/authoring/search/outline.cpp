#include "authoring/search/outline.h"

#include <algorithm>
#include <charconv>
#include <map>

#include "authoring/search/random.h"

namespace grader::authoring {
namespace {

constexpr std::int64_t greatest_size = 1'000'000'000;
/// No count reaches further, which keeps work on an input of many cases linear.
constexpr std::size_t furthest_count = 40;

template <typename Items>
void set_length(Items& items, std::int64_t length, std::optional<std::size_t> position) {
    const auto wanted = static_cast<std::size_t>(std::max<std::int64_t>(length, 0));
    const std::size_t had = items.size();
    if (had == 0 || had == wanted) return;
    const std::size_t at = std::min(position.value_or(0), std::min(had - 1, wanted));
    const auto origin_of = [&](std::size_t index) {
        if (!position) return index * had / wanted;
        return index <= at && (index < at || wanted > had) ? index
                                                           : std::max(index + had, wanted + at) - wanted;
    };
    Items result;
    for (std::size_t index = 0; index < wanted; ++index) result.push_back(items[origin_of(index)]);
    items = std::move(result);
}

bool points_at(const std::optional<Count>& count, std::size_t block, HeaderPlace place) {
    return count && block - count->blocks_back == place.block && count->token == place.token;
}

}  // namespace

Token Token::from(std::string_view text) {
    std::int64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    const bool is_plain = text == "0" || !(text.starts_with('0') || text.starts_with("-0"));
    if (error == std::errc() && end == text.data() + text.size() && is_plain && number <= greatest_number &&
        number >= -greatest_number)
        return {number};
    return {0, std::string(text)};
}

std::uint64_t Count::key() const {
    return mixed(mixed(blocks_back, token), static_cast<std::uint64_t>((8 * factor) + offset));
}

std::uint64_t Block::key() const {
    std::uint64_t key = (is_header ? 1U : 0U) + (rows_count_themselves ? 2U : 0U);
    for (const std::optional<Count>& count : {height, width, letters})
        key = mixed(key, count ? count->key() : 0);
    return key;
}

std::string Outline::text() const {
    std::string text;
    for (const Block& block : blocks) {
        for (const Row& row : block.rows) {
            for (const Token& token : row) (text += &token == row.data() ? "" : " ") += token.text();
            text += '\n';
        }
    }
    return text;
}

std::size_t Outline::size() const {
    std::size_t size = 0;
    for (const Block& block : blocks) {
        for (const Row& row : block.rows) {
            for (const Token& token : row) size += std::max<std::size_t>(token.word.size(), 1);
        }
    }
    return size;
}

std::vector<Field> Outline::fields() {
    std::vector<Field> fields;
    std::uint64_t previous = 0;
    for (std::size_t index = 0; index < blocks.size(); ++index) {
        Block& block = blocks[index];
        // Headers look alike, so what lies around them tells them apart.
        const std::uint64_t next = index + 1 < blocks.size() ? blocks[index + 1].key() : 0;
        const std::uint64_t key = block.is_header ? mixed(previous, index == 0 ? 0 : next) : block.key();
        previous = block.key();
        const bool is_array = block.width || block.rows_count_themselves;
        std::map<std::pair<std::size_t, std::size_t>, Field> columns;
        for (Row& row : block.rows) {
            for (std::size_t column = block.rows_count_themselves ? 1 : 0; column < row.size(); ++column) {
                Field& field = is_array ? columns[{0, 0}] : columns[{row.size(), column}];
                field.cells.push_back(&row[column]);
                field.is_numeric = field.is_numeric && row[column].is_number();
            }
        }
        for (auto& [place, field] : columns) {
            field.key = mixed(key, mixed(place.first, place.second));
            field.block = index;
            field.is_count = block.is_header && is_count({index, place.second});
            fields.push_back(std::move(field));
        }
    }
    return fields;
}

std::vector<HeaderPlace> Outline::header_numbers() const {
    std::vector<HeaderPlace> places;
    for (std::size_t block = blocks_per_case() > 0 ? 1 : 0; block < blocks.size(); ++block) {
        for (std::size_t index = 0; blocks[block].is_header && index < blocks[block].rows[0].size();
             ++index) {
            const Token& token = blocks[block].rows[0][index];
            if (token.is_number() && token.number >= 0 && token.number <= greatest_size)
                places.push_back({block, index});
        }
    }
    return places;
}

bool Outline::is_count(HeaderPlace place) const {
    for (std::size_t index = place.block + 1; index < std::min(blocks.size(), place.block + furthest_count);
         ++index) {
        const Block& block = blocks[index];
        if (points_at(block.height, index, place) || points_at(block.width, index, place) ||
            points_at(block.letters, index, place))
            return true;
    }
    return false;
}

void Outline::resize(HeaderPlace place, std::int64_t value, std::optional<std::size_t> position) {
    number_at(place) = value;
    for (std::size_t index = place.block + 1; index < std::min(blocks.size(), place.block + furthest_count);
         ++index) {
        Block& block = blocks[index];
        if (points_at(block.height, index, place))
            set_length(block.rows, block.height->length_for(value), position);
        for (Row& row : block.rows) {
            if (points_at(block.width, index, place))
                set_length(row, block.width->length_for(value), position);
            if (points_at(block.letters, index, place))
                set_length(row[0].word, std::max<std::int64_t>(block.letters->length_for(value), 1),
                           position);
        }
    }
}

std::size_t Outline::blocks_per_case() const {
    if (blocks.size() < 2 || !blocks[0].is_header || blocks[0].rows[0].empty()) return 0;
    const auto cases = static_cast<std::size_t>(blocks[0].rows[0][0].number);
    if (cases == 0 || (blocks.size() - 1) % cases != 0) return 0;
    const std::size_t size = (blocks.size() - 1) / cases;
    for (std::size_t index = 1; index < blocks.size(); ++index) {
        const Block& block = blocks[index];
        for (const std::optional<Count>& count : {block.height, block.width, block.letters}) {
            if (count && count->blocks_back > (index - 1) % size) return 0;
        }
    }
    return size;
}

std::vector<Row> split_into_rows(std::string_view text) {
    std::vector<Row> rows;
    while (!text.empty()) {
        std::string_view line = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(line.size() + 1, text.size()));
        Row& row = rows.emplace_back();
        while (!line.empty()) {
            const std::string_view token = line.substr(0, line.find(' '));
            line.remove_prefix(std::min(token.size() + 1, line.size()));
            if (!token.empty()) row.push_back(Token::from(token));
        }
    }
    return rows;
}

}  // namespace grader::authoring
