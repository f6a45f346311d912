// Full solution in O(k (n + k)) word operations; statement/editorial.md has the proof.
//
// A state is a pair of lanterns: `low` gives the bottom of the lit altitudes and `high` their top. States
// are solved from the widest to the narrowest. Each solved state is an offer to the narrower ones: "buy
// `low`" to those that share its `high`, and "buy `high`" to those that share its `low`. An offer lapses at
// an altitude known in advance, so a staircase holds the offers and no table of states is needed.
#include <algorithm>
#include <array>
#include <cstdint>
#include <iostream>
#include <numeric>
#include <vector>

namespace {

// A total is at most 2 * 10^9, and kImpossible plus a price still fits.
using Cost = std::uint32_t;
constexpr Cost kImpossible = 4'000'000'000;

struct Lantern {
    int peak = 0;
    Cost price = 0;
    int bottom = 0;
    int top = 0;
};

// The cheapest offer that has not lapsed, under a clock that only goes forward. An offer is kept only while
// no other is as cheap and lasts as long, so the kept ones get dearer as their deadlines get later.
class Staircase {
public:
    // The offer holds up to and including `deadline`.
    void add(int deadline, Cost cost) {
        if (deadline <= first_ && cost >= cheapest_) return;
        if (cost <= cheapest_ && (deadline >= first_ || first_ == kNever)) {
            // The new offer replaces every step up to its deadline.
            for (int step = first_; step < deadline; step = next_step(step)) erase(step);
        } else if (deadline > first_) {
            const int later = next_step(deadline);
            if (later != kNever && cost_[later] <= cost) return;
            for (int step = previous_step(deadline); cost_[step] >= cost; step = previous_step(step))
                erase(step);
        }
        steps_[deadline / kBits] |= bit(deadline);
        words_ |= bit(deadline / kBits);
        cost_[deadline] = cost;
        if (cost <= cheapest_) {
            first_ = deadline;
            cheapest_ = cost;
        }
    }

    Cost cheapest(int now) {
        while (first_ < now) {
            erase(first_);
            first_ = next_step(first_);
            cheapest_ = first_ == kNever ? kImpossible : cost_[first_];
        }
        return cheapest_;
    }

private:
    static constexpr int kBits = 64;
    static constexpr int kNever = 2048;  // Later than any deadline.
    static constexpr std::uint64_t kAll = ~std::uint64_t{0};

    static std::uint64_t bit(int step) { return std::uint64_t{1} << (step % kBits); }

    static int lowest_bit(std::uint64_t bits) { return __builtin_ctzll(bits); }
    static int highest_bit(std::uint64_t bits) { return kBits - 1 - __builtin_clzll(bits); }

    void erase(int step) {
        const int word = step / kBits;
        steps_[word] &= ~bit(step);
        if (steps_[word] == 0) words_ &= ~bit(word);
    }

    // The first step at or after `from`, or kNever.
    [[nodiscard]] int next_step(int from) const {
        const int word = from / kBits;
        const std::uint64_t here = steps_[word] & (kAll << (from % kBits));
        if (here != 0) return (word * kBits) + lowest_bit(here);
        const std::uint64_t later_words = words_ & (kAll << (word + 1));
        if (later_words == 0) return kNever;
        const int later = lowest_bit(later_words);
        return (later * kBits) + lowest_bit(steps_[later]);
    }

    // The last step before `from`. There must be one.
    [[nodiscard]] int previous_step(int from) const {
        const int word = from / kBits;
        const std::uint64_t here = steps_[word] & (bit(from) - 1);
        if (here != 0) return (word * kBits) + highest_bit(here);
        const int earlier = highest_bit(words_ & (bit(word) - 1));
        return (earlier * kBits) + highest_bit(steps_[earlier]);
    }

    int first_ = kNever;
    Cost cheapest_ = kImpossible;
    std::uint64_t words_ = 0;                            // One bit for each word of steps_ that is not empty.
    std::array<std::uint64_t, kNever / kBits> steps_{};  // One bit for each deadline that has an offer.
    std::array<Cost, kNever> cost_{};
};

struct Span {
    int lowest = 0;
    int highest = 0;
};

// The altitudes passed on the way from `start` to each peak.
std::vector<Span> spans_from(int start, const std::vector<int>& height) {
    const int n = static_cast<int>(height.size());
    std::vector<Span> spans(n);
    for (const int direction : {-1, 1}) {
        Span span{height[start], height[start]};
        for (int peak = start; peak >= 0 && peak < n; peak += direction) {
            span = {std::min(span.lowest, height[peak]), std::max(span.highest, height[peak])};
            spans[peak] = span;
        }
    }
    return spans;
}

// For each lantern, the least total when it is the first. `lanterns` is sorted by falling top.
std::vector<Cost> solve(const std::vector<int>& height, const std::vector<Lantern>& lanterns) {
    const int n = static_cast<int>(height.size());
    const int k = static_cast<int>(lanterns.size());
    std::vector<int> by_bottom(k);
    std::iota(by_bottom.begin(), by_bottom.end(), 0);
    std::stable_sort(by_bottom.begin(), by_bottom.end(),
                     [&](int i, int j) { return lanterns[i].bottom < lanterns[j].bottom; });

    std::vector<Cost> total(k, kImpossible);
    std::vector<char> solved(k, 0);
    std::vector<Staircase> downward(k);  // One for each `high`; its clock is the bottom.
    for (const int i : by_bottom) {
        const Lantern low = lanterns[i];
        const std::vector<Span> spans = spans_from(low.peak, height);
        Staircase upward;  // Its clock is n minus the top.
        for (int j = 0; j < k; ++j) {
            const Lantern& high = lanterns[j];
            const Span way = spans[high.peak];
            if (way.lowest < low.bottom || way.highest > high.top) continue;

            // Where one of the two covers the other, buying it is like starting with it.
            Cost buy_low = kImpossible;
            Cost buy_high = kImpossible;
            if (solved[j] != 0) {
                buy_high = total[j];
            } else if (j > i) {
                buy_low = total[i];
            } else {
                const bool all_lit = low.bottom == 1 && high.top == n;
                const Cost rest =
                    all_lit ? 0 : std::min(downward[j].cheapest(low.bottom), upward.cheapest(n - high.top));
                buy_low = rest + low.price;
                buy_high = rest + high.price;
                if (j == i) total[i] = buy_low;
            }
            // An offer lapses when its seller is cut off or its light no longer touches the rest.
            if (buy_low < kImpossible) downward[j].add(std::min(way.lowest, low.top), buy_low);
            if (buy_high < kImpossible) upward.add(n - std::max(way.highest, high.bottom), buy_high);
        }
        solved[i] = 1;
    }
    return total;
}

}  // namespace

int main() {
    int n = 0;
    int k = 0;
    std::cin >> n >> k;
    std::vector<int> height(n);
    for (int& h : height) std::cin >> h;
    std::vector<Lantern> lanterns(k);
    for (Lantern& lantern : lanterns) {
        std::cin >> lantern.peak >> lantern.price >> lantern.bottom >> lantern.top;
        --lantern.peak;
    }

    std::vector<int> by_top(k);
    std::iota(by_top.begin(), by_top.end(), 0);
    std::stable_sort(by_top.begin(), by_top.end(),
                     [&](int i, int j) { return lanterns[i].top > lanterns[j].top; });
    std::vector<Lantern> sorted(k);
    std::vector<int> place(k);
    for (int j = 0; j < k; ++j) {
        sorted[j] = lanterns[by_top[j]];
        place[by_top[j]] = j;
    }

    const std::vector<Cost> total = solve(height, sorted);
    for (const int j : place) std::cout << (total[j] < kImpossible ? std::int64_t{total[j]} : -1) << '\n';
}
