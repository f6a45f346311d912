// Takes the lit altitudes [bottom, top] to be the peaks within reach too, which holds when h_i = i. A table
// over these intervals takes O(n^2 k). Subtask 3.
#include <algorithm>
#include <cstdint>
#include <iostream>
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

// [bottom][top]: what is still to pay with that interval lit.
std::vector<std::vector<Cost>> remaining_costs(int n, const std::vector<Lantern>& lanterns) {
    std::vector<std::vector<Cost>> rest(n + 1, std::vector<Cost>(n + 1, kImpossible));
    rest[1][n] = 0;
    for (int bottom = 1; bottom <= n; ++bottom) {
        for (int top = n; top >= bottom; --top) {
            for (const Lantern& next : lanterns) {
                if (next.peak < bottom || next.peak > top || next.top < bottom || next.bottom > top) continue;
                const Cost after = rest[std::min(bottom, next.bottom)][std::max(top, next.top)];
                rest[bottom][top] = std::min(rest[bottom][top], next.price + after);
            }
        }
    }
    return rest;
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
    }
    const std::vector<std::vector<Cost>> rest = remaining_costs(n, lanterns);
    for (const Lantern& first : lanterns) {
        const bool lit = first.bottom <= first.peak && first.peak <= first.top;
        const Cost more = lit ? rest[first.bottom][first.top] : kImpossible;
        std::cout << (more == kImpossible ? -1 : first.price + more) << '\n';
    }
}
