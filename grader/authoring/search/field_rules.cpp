#include "authoring/search/field_rules.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <set>

namespace grader::authoring {
namespace {

constexpr int most_draws = 20;

std::int64_t draw(const RuleSubject& subject, Random& random) {
    return random.between(subject.range.least, subject.range.most);
}

bool is_distinct(const RuleSubject& subject) {
    Numbers sorted = subject.first;
    std::ranges::sort(sorted);
    return std::ranges::adjacent_find(sorted) == sorted.end();
}

/// Pushes equal numbers apart and keeps their order, so a permutation stays much the same one.
void make_distinct(RuleSubject& subject, Random& random) {
    Numbers& numbers = subject.first;
    std::vector<std::size_t> order(numbers.size());
    std::iota(order.begin(), order.end(), 0);
    random.shuffle(order);
    std::ranges::stable_sort(order, {}, [&](std::size_t index) { return numbers[index]; });
    std::int64_t floor = subject.range.least;
    auto later = static_cast<std::int64_t>(numbers.size());
    for (const std::size_t index : order) {
        numbers[index] = std::max(floor, std::min(numbers[index], subject.range.most - --later));
        floor = numbers[index] + 1;
    }
}

template <std::int64_t Step>
bool is_progression(const RuleSubject& subject) {
    return std::ranges::adjacent_find(subject.first, [](std::int64_t a, std::int64_t b) {
               return b != a + Step;
           }) == subject.first.end();
}

void make_equal(RuleSubject& subject, Random& random) {
    std::ranges::fill(subject.first, std::int64_t{random.pick(subject.first)});
}

void count_up(RuleSubject& subject, Random& /*random*/) {
    std::iota(subject.first.begin(), subject.first.end(), subject.range.least);
}

/// As with the parents in a tree, when the first number may be at most `First`.
template <std::int64_t First>
bool points_back(const RuleSubject& subject) {
    return std::ranges::all_of(subject.first,
                               [most = First](std::int64_t value) mutable { return value <= most++; });
}

template <std::int64_t First>
void point_back(RuleSubject& subject, Random& random) {
    std::int64_t most = First;
    for (std::int64_t& value : subject.first) {
        if (value > most) value = random.between(std::min(subject.range.least, most), most);
        ++most;
    }
}

template <typename Order>
bool is_in_order(const RuleSubject& subject) {
    return std::ranges::equal(subject.first, subject.second, Order());
}

template <typename Order>
void put_in_order(RuleSubject& subject, Random& /*random*/) {
    for (std::size_t row = 0; row < subject.first.size(); ++row) {
        if (!Order()(subject.first[row], subject.second[row]))
            std::swap(subject.first[row], subject.second[row]);
    }
}

void remove_loops(RuleSubject& subject, Random& random) {
    for (std::size_t row = 0; row < subject.first.size(); ++row) {
        for (int draws = 0; draws < most_draws && subject.first[row] == subject.second[row]; ++draws)
            (random.one_in(2) ? subject.first : subject.second)[row] = draw(subject, random);
    }
}

template <bool IsDirected>
std::pair<std::int64_t, std::int64_t> pair_at(const RuleSubject& subject, std::size_t row) {
    const std::int64_t a = subject.first[row];
    const std::int64_t b = subject.second[row];
    return IsDirected || a <= b ? std::pair(a, b) : std::pair(b, a);
}

template <bool IsDirected>
bool has_distinct_pairs(const RuleSubject& subject) {
    std::set<std::pair<std::int64_t, std::int64_t>> seen;
    for (std::size_t row = 0; row < subject.first.size(); ++row) {
        if (!seen.insert(pair_at<IsDirected>(subject, row)).second) return false;
    }
    return true;
}

template <bool IsDirected>
void make_pairs_distinct(RuleSubject& subject, Random& random) {
    std::set<std::pair<std::int64_t, std::int64_t>> seen;
    for (std::size_t row = 0; row < subject.first.size(); ++row) {
        for (int draws = 0; draws < most_draws && !seen.insert(pair_at<IsDirected>(subject, row)).second;
             ++draws) {
            (random.one_in(2) ? subject.first : subject.second)[row] = draw(subject, random);
            if (subject.first[row] == subject.second[row]) subject.second[row] = draw(subject, random);
        }
    }
}

/// The rows as edges between the numbers of the range.
class Components {
public:
    explicit Components(const RuleSubject& subject) : least_(subject.range.least) {
        const std::int64_t edges_needed = subject.range.most - least_;
        if (std::cmp_greater(edges_needed, subject.first.size())) return;
        leaders_.resize(static_cast<std::size_t>(edges_needed) + 1);
        std::iota(leaders_.begin(), leaders_.end(), 0);
        count_ = leaders_.size();
        for (std::size_t row = 0; row < subject.first.size(); ++row) {
            if (!join(subject.first[row], subject.second[row])) spare_rows_.push_back(row);
        }
    }

    bool join(std::int64_t a, std::int64_t b) {
        const auto first = static_cast<std::size_t>(a - least_);
        const auto second = static_cast<std::size_t>(b - least_);
        if (std::max(first, second) >= leaders_.size() || leader(first) == leader(second)) return false;
        leaders_[leader(first)] = leader(second);
        --count_;
        return true;
    }

    [[nodiscard]] bool is_one() const { return count_ == 1; }
    /// Those that close a cycle; none when there are too few edges to connect it at all.
    [[nodiscard]] const std::vector<std::size_t>& spare_rows() const { return spare_rows_; }

private:
    std::size_t leader(std::size_t vertex) {
        while (leaders_[vertex] != vertex) vertex = leaders_[vertex] = leaders_[leaders_[vertex]];
        return vertex;
    }

    std::int64_t least_;
    std::vector<std::size_t> leaders_;
    std::size_t count_ = 0;
    std::vector<std::size_t> spare_rows_;
};

void connect(RuleSubject& subject, Random& random) {
    Components components(subject);
    std::int64_t vertex = subject.range.least + 1;
    for (const std::size_t row : components.spare_rows()) {
        // All vertices before this one are connected.
        for (; vertex <= subject.range.most; ++vertex) {
            const std::int64_t other = random.between(subject.range.least, vertex - 1);
            if (!components.join(other, vertex)) continue;
            subject.first[row] = other;
            subject.second[row] = vertex;
            break;
        }
    }
}

constexpr auto rules = std::to_array<FieldRule>({
    {false, points_back<0>, point_back<0>},
    {false, points_back<1>, point_back<1>},
    {false, is_distinct, make_distinct},
    {false, [](const RuleSubject& subject) { return std::ranges::is_sorted(subject.first); },
     [](RuleSubject& subject, Random&) { std::ranges::sort(subject.first); }},
    {false, [](const RuleSubject& subject) { return std::ranges::is_sorted(subject.first, std::greater()); },
     [](RuleSubject& subject, Random&) { std::ranges::sort(subject.first, std::greater()); }},
    {false, is_progression<0>, make_equal},
    {false, is_progression<1>, count_up},
    {true, [](const RuleSubject& subject) { return Components(subject).is_one(); }, connect},
    {true, is_in_order<std::not_equal_to<>>, remove_loops},
    {true, has_distinct_pairs<true>, make_pairs_distinct<true>},
    {true, has_distinct_pairs<false>, make_pairs_distinct<false>},
    {true, is_in_order<std::less_equal<>>, put_in_order<std::less_equal<>>},
    {true, is_in_order<std::greater_equal<>>, put_in_order<std::greater_equal<>>},
    {true, is_in_order<std::equal_to<>>,
     [](RuleSubject& subject, Random&) { subject.second = subject.first; }},
});

}  // namespace

std::span<const FieldRule> field_rules() {
    return rules;
}

}  // namespace grader::authoring
