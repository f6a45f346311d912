// Full solution in O(nk + k^2 log k).
//
// rest[u][v] is what is still to pay when lantern u gives the bottom of the lit altitudes and v their top.
// With v fixed and the bottom rising, a purchase that stops being possible never becomes possible again, so
// the purchases wait in a heap and are thrown out when they surface. The same goes for u and the top.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <iostream>
#include <numeric>
#include <queue>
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

using Purchase = std::pair<Cost, int>;  // The cost to the end, and the lantern to buy now.
using Heap = std::priority_queue<Purchase, std::vector<Purchase>, std::greater<>>;

class Solver {
public:
    Solver(const std::vector<int>& height, std::vector<Lantern> lanterns)
        : n_(static_cast<int>(height.size())),
          k_(static_cast<int>(lanterns.size())),
          lanterns_(std::move(lanterns)),
          lowest_(k_, height),
          highest_(k_, height) {
        for (int j = 0; j < k_; ++j) {
            for (int peak = lanterns_[j].peak + 1; peak < n_; ++peak) extend(j, peak - 1, peak);
            for (int peak = lanterns_[j].peak - 1; peak >= 0; --peak) extend(j, peak + 1, peak);
        }
    }

    // What is still to pay after starting with each lantern.
    [[nodiscard]] std::vector<Cost> solve() const {
        std::vector<int> by_bottom(k_);
        std::iota(by_bottom.begin(), by_bottom.end(), 0);
        std::vector<int> by_top = by_bottom;
        // Of two lanterns with the same end, the one that covers the other goes first.
        std::stable_sort(by_bottom.begin(), by_bottom.end(), [&](int i, int j) {
            return std::pair(lanterns_[i].bottom, -lanterns_[i].top) <
                   std::pair(lanterns_[j].bottom, -lanterns_[j].top);
        });
        std::stable_sort(by_top.begin(), by_top.end(), [&](int i, int j) {
            return std::pair(-lanterns_[i].top, lanterns_[i].bottom) <
                   std::pair(-lanterns_[j].top, lanterns_[j].bottom);
        });

        std::vector<Cost> alone(k_, kImpossible);  // rest[j][j]
        std::vector<Heap> downward(k_);
        for (const int u : by_bottom) {
            Heap upward;
            for (const int v : by_top) {
                const int bottom = lanterns_[u].bottom;
                const int top = lanterns_[v].top;
                if (!reaches(u, v, bottom, top)) continue;
                Cost rest = 0;
                if (lanterns_[v].bottom < bottom) {
                    rest = alone[v];
                } else if (lanterns_[u].top > top) {
                    rest = alone[u];
                } else if (bottom > 1 || top < n_) {
                    rest = std::min(cheapest(downward[v], v, bottom, top), cheapest(upward, u, bottom, top));
                }
                if (rest == kImpossible) continue;
                if (u == v) alone[u] = rest;
                downward[v].emplace(rest + lanterns_[u].price, u);
                upward.emplace(rest + lanterns_[v].price, v);
            }
        }
        return alone;
    }

private:
    void extend(int j, int from, int to) {
        lowest_[j][to] = std::min(lowest_[j][to], lowest_[j][from]);
        highest_[j][to] = std::max(highest_[j][to], highest_[j][from]);
    }

    // Can he walk from one lantern's seller to the other's within [bottom, top]?
    [[nodiscard]] bool reaches(int from, int to, int bottom, int top) const {
        const int peak = lanterns_[to].peak;
        return lowest_[from][peak] >= bottom && highest_[from][peak] <= top;
    }

    Cost cheapest(Heap& heap, int owned, int bottom, int top) const {
        while (!heap.empty()) {
            const auto [cost, j] = heap.top();
            const bool touches = lanterns_[j].top >= bottom && lanterns_[j].bottom <= top;
            if (touches && reaches(owned, j, bottom, top)) return cost;
            heap.pop();
        }
        return kImpossible;
    }

    int n_;
    int k_;
    std::vector<Lantern> lanterns_;
    // [j][peak]: the extreme altitudes between lantern j's seller and the peak.
    std::vector<std::vector<int>> lowest_;
    std::vector<std::vector<int>> highest_;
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
    const std::vector<Cost> rest = Solver(height, lanterns).solve();
    for (int j = 0; j < k; ++j)
        std::cout << (rest[j] == kImpossible ? -1 : rest[j] + lanterns[j].price) << '\n';
}
