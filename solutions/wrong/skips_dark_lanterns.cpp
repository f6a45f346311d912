// Mistake: never buys a lantern that is dark where it is sold.
#include <algorithm>
#include <cstdint>
#include <iostream>
#include <utility>
#include <vector>

namespace {

using Cost = std::int64_t;
constexpr Cost kImpossible = 1'000'000'000'000'000'000;

struct Lantern {
    int peak = 0;
    Cost price = 0;
    int bottom = 0;
    int top = 0;
};

class Search {
public:
    Search(std::vector<int> height, const std::vector<Lantern>& lanterns)
        : height_(std::move(height)),
          lanterns_(lanterns),
          known_(lanterns.size(), std::vector<Cost>(lanterns.size(), -1)) {}

    // What is still to pay when lantern `low` gives the bottom of the light and `high` its top.
    Cost rest(int low, int high) {  // NOLINT(misc-no-recursion): at most k calls deep.
        const int n = static_cast<int>(height_.size());
        const int bottom = lanterns_[low].bottom;
        const int top = lanterns_[high].top;
        if (bottom == 1 && top == n) return 0;
        Cost& known = known_[low][high];
        if (known >= 0) return known;

        const auto lit = [&](int peak) {
            return peak >= 0 && peak < n && bottom <= height_[peak] && height_[peak] <= top;
        };
        int left = lanterns_[low].peak;
        int right = left;
        while (lit(left - 1)) --left;
        while (lit(right + 1)) ++right;

        Cost best = kImpossible;
        for (int j = 0; j < static_cast<int>(lanterns_.size()); ++j) {
            const Lantern& next = lanterns_[j];
            if (next.peak < left || next.peak > right) continue;
            if (height_[next.peak] < next.bottom || height_[next.peak] > next.top) continue;
            const bool lowers = next.bottom < bottom;
            const bool raises = next.top > top;
            if (lowers || raises)
                best = std::min(best, next.price + rest(lowers ? j : low, raises ? j : high));
        }
        return known = best;
    }

private:
    std::vector<int> height_;
    std::vector<Lantern> lanterns_;
    std::vector<std::vector<Cost>> known_;
};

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
    Search search(height, lanterns);
    for (int j = 0; j < k; ++j) {
        const Lantern& first = lanterns[j];
        const bool lit = first.bottom <= height[first.peak] && height[first.peak] <= first.top;
        const Cost rest = lit ? search.rest(j, j) : kImpossible;
        std::cout << (rest == kImpossible ? -1 : first.price + rest) << '\n';
    }
}
