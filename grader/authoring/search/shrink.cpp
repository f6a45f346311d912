#include "authoring/search/shrink.h"

#include <algorithm>
#include <set>
#include <utility>
#include <vector>

#include "os/hash.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

using Line = std::vector<std::string>;
using Lines = std::vector<Line>;

/// How many numbers are tried as the count of what is being dropped.
constexpr std::size_t most_counts = 4;

struct Place {
    std::size_t line = 0;
    std::size_t token = 0;

    bool operator==(const Place&) const = default;
};

std::string render(const Lines& lines) {
    std::string text;
    for (const Line& line : lines) text += os::join(line, " ") + "\n";
    return text;
}

template <typename Items>
void erase_part(Items& items, std::size_t from, std::size_t count) {
    items.erase(items.begin() + static_cast<std::ptrdiff_t>(from),
                items.begin() + static_cast<std::ptrdiff_t>(from + count));
}

void change_numbers(Lines& lines, const std::function<std::int64_t(std::int64_t, Place)>& change) {
    for (std::size_t line = 0; line < lines.size(); ++line) {
        for (std::size_t token = 0; token < lines[line].size(); ++token) {
            const auto value = os::parse_integer(lines[line][token]);
            if (!value) continue;
            const std::int64_t changed = change(*value, {line, token});
            if (changed != *value) lines[line][token] = std::to_string(changed);
        }
    }
}

class Shrinker {
public:
    Shrinker(const std::string& text, const std::function<bool(const std::string&)>& still_fails,
             const std::function<bool()>& may_go_on)
        : best_(text), still_fails_(still_fails), may_go_on_(may_go_on) {
        for (const std::string& line : os::lines_of(text)) lines_.push_back(os::split(line, " "));
    }

    std::string run() {
        for (std::string before; before != best_ && may_go_on_();) {
            before = best_;
            drop_lines();
            for (std::size_t line = 0; line < lines_.size() && may_go_on_(); ++line) drop_tokens(line);
            // Lowering numbers costs the most, so it waits until nothing more can be dropped.
            if (before == best_) for_each_token([this](Place place) { lower(place); });
            if (before == best_) for_each_token([this](Place place) { drop_letters(place); });
        }
        return best_;
    }

private:
    bool attempt(Lines candidate) {
        if (!may_go_on_()) return false;
        std::string text = render(candidate);
        if (text == best_ || !tried_.insert(os::hash_bytes(text)).second || !still_fails_(text)) return false;
        best_ = std::move(text);
        lines_ = std::move(candidate);
        return true;
    }

    void for_each_token(const std::function<void(Place)>& work) {
        for (std::size_t line = 0; line < lines_.size(); ++line) {
            for (std::size_t token = 0; token < lines_[line].size() && may_go_on_(); ++token)
                work({line, token});
        }
    }

    /// Offers parts of a sequence for dropping, from the whole down to single items.
    void for_each_part(const std::function<std::size_t()>& size,
                       const std::function<bool(std::size_t, std::size_t)>& drop) {
        for (std::size_t count = size(); count > 0;
             count = std::min(count > 4 ? count / 2 : count - 1, size())) {
            // Short parts start anywhere, because a record of a few lines may.
            const std::size_t step = count > 3 ? count : 1;
            for (std::size_t end = size(); end >= count && may_go_on_();)
                end = std::min(end - (drop(end - count, count) ? count : step), size());
        }
    }

    [[nodiscard]] std::int64_t value_at(Place place) const {
        return os::parse_integer(lines_[place.line][place.token]).value_or(-1);
    }

    /// Adds the first numbers of a line, before the token `end`, that lie in a range.
    void add_counts(std::vector<Place>& places, Place end, std::size_t least, std::size_t greatest) const {
        const std::size_t size = std::min({end.token, lines_[end.line].size(), most_counts});
        for (Place place{end.line, 0}; place.token < size && places.size() < most_counts; ++place.token) {
            const std::int64_t value = value_at(place);
            if (std::cmp_greater_equal(value, least) && std::cmp_less_equal(value, greatest))
                places.push_back(place);
        }
    }

    /// What may count the tokens or letters from `start` on: numbers just before them, or on the first line.
    [[nodiscard]] std::vector<Place> counts_of_items(Place start, std::size_t least,
                                                     std::size_t greatest) const {
        std::vector<Place> places;
        if (start.line > 1) add_counts(places, {start.line - 1, most_counts}, least, greatest);
        if (start.line > 0) add_counts(places, {0, most_counts}, least, greatest);
        add_counts(places, {start.line, std::min<std::size_t>(start.token, 1)}, least, greatest);
        return places;
    }

    /// What may count the lines around `from`: numbers on the first line, or on a short one above them.
    [[nodiscard]] std::vector<Place> counts_of_lines(std::size_t from) const {
        std::vector<Place> places;
        if (from == 0) return places;
        add_counts(places, {0, most_counts}, 1, lines_.size());
        for (std::size_t line = from - 1; line > 0 && places.size() < most_counts; --line) {
            const std::size_t width = lines_[line].size();
            const bool is_like_its_neighbours =
                width == lines_[from].size() && width == lines_[line - 1].size();
            if (width <= 2 && !is_like_its_neighbours) add_counts(places, {line, width}, 1, lines_.size());
        }
        return places;
    }

    [[nodiscard]] Lines with_count_lowered(Lines lines, Place count, std::size_t by) const {
        lines[count.line][count.token] = std::to_string(value_at(count) - static_cast<std::int64_t>(by));
        return lines;
    }

    /// Other numbers often point into what is counted, so none may stay above the new count.
    [[nodiscard]] Lines with_pointers_lowered(Lines lines, Place count, std::size_t by,
                                              std::int64_t above) const {
        const std::int64_t old_count = value_at(count);
        change_numbers(lines, [&](std::int64_t value, Place place) {
            if (place.line <= count.line || value <= above || value > old_count) return value;
            return std::max({value - static_cast<std::int64_t>(by), above, std::int64_t{1}});
        });
        return with_count_lowered(std::move(lines), count, by);
    }

    void drop_lines() {
        for_each_part(
            [this] { return lines_.size(); },
            [this](std::size_t from, std::size_t count) {
                Lines rest = lines_;
                erase_part(rest, from, count);
                for (const Place place : counts_of_lines(from)) {
                    const std::int64_t left = value_at(place) - static_cast<std::int64_t>(count);
                    if (left >= 0 && attempt(with_count_lowered(rest, place, count))) return true;
                    // Several lines may be one case, and a tree has as many lines as it has vertices less
                    // one.
                    if (count > 1 && count <= 3 && attempt(with_count_lowered(rest, place, 1))) return true;
                    const bool counts_a_tree = std::cmp_equal(value_at(place), lines_.size() - place.line);
                    if (left > 0 && counts_a_tree && attempt(with_pointers_lowered(rest, place, count, left)))
                        return true;
                }
                return attempt(std::move(rest));
            });
    }

    void drop_tokens(std::size_t line) {
        for_each_part([&] { return lines_[line].size(); },
                      [&](std::size_t from, std::size_t count) {
                          const std::size_t width = lines_[line].size();
                          if (count == width) return false;
                          Lines one = lines_;
                          erase_part(one[line], from, count);
                          // Lines of one width may be parallel arrays, or the rows of a table.
                          Lines all = one;
                          for (std::size_t next = line + 1; next < all.size() && all[next].size() == width;
                               ++next)
                              erase_part(all[next], from, count);
                          const std::int64_t dropped = value_at({line, from});
                          for (const Place place : counts_of_items({line, from}, width - 1, width)) {
                              const std::int64_t left = value_at(place) - static_cast<std::int64_t>(count);
                              if (attempt(with_count_lowered(one, place, count)) ||
                                  attempt(with_count_lowered(all, place, count)) ||
                                  attempt(with_pointers_lowered(one, place, count, left)) ||
                                  (count == 1 && attempt(with_pointers_lowered(one, place, 1, dropped)))) {
                                  return true;
                              }
                          }
                          return lines_.size() <= 2 && attempt(std::move(one));
                      });
    }

    void drop_letters(Place place) {
        const auto word = [&](Lines& lines) -> std::string& { return lines[place.line][place.token]; };
        for_each_part([&] { return word(lines_).size(); },
                      [&](std::size_t from, std::size_t count) {
                          const std::size_t length = word(lines_).size();
                          if (count == length) return false;
                          Lines one = lines_;
                          word(one).erase(from, count);
                          Lines all = one;
                          for (std::size_t next = place.line + 1;
                               next < all.size() && all[next].size() == 1 && all[next][0].size() == length;
                               ++next)
                              all[next][0].erase(from, count);
                          for (const Place counter : counts_of_items(place, length, length)) {
                              if (attempt(with_count_lowered(one, counter, count)) ||
                                  attempt(with_count_lowered(all, counter, count)))
                                  return true;
                          }
                          return !os::parse_integer(word(lines_)) && attempt(std::move(one));
                      });
    }

    void lower(Place place) {
        for (bool has_moved = true; has_moved;) {
            const auto value = os::parse_integer(lines_[place.line][place.token]);
            if (!value || *value == 0) return;
            const std::int64_t sign = *value < 0 ? -1 : 1;
            std::vector<std::int64_t> targets{0, sign, *value / 1000, *value / 10, *value / 2};
            if (*value / 16 == 0) targets.push_back(*value - sign);
            has_moved = std::ranges::any_of(targets, [&](std::int64_t target) {
                Lines candidate = lines_;
                candidate[place.line][place.token] = std::to_string(target);
                return target != *value && attempt(std::move(candidate));
            });
        }
    }

    std::string best_;
    Lines lines_;
    std::set<std::string> tried_;
    const std::function<bool(const std::string&)>& still_fails_;
    const std::function<bool()>& may_go_on_;
};

}  // namespace

bool is_smaller(std::string_view first, std::string_view second) {
    const auto size = [](std::string_view text) {
        return std::pair(std::ranges::count(text, '\n'), text.size());
    };
    return size(first) < size(second);
}

std::string shrink_text(const std::string& text, const std::function<bool(const std::string&)>& still_fails,
                        const std::function<bool()>& may_go_on) {
    return Shrinker(text, still_fails, may_go_on).run();
}

}  // namespace grader::authoring
