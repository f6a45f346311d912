// A separate Dijkstra search for each start, over the interval of lit altitudes. No work is shared between
// the starts, so it takes O(k^4 log k). Subtasks 1 and 2.
#include <algorithm>
#include <cstdint>
#include <functional>
#include <iostream>
#include <map>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

namespace {

using Cost = std::int64_t;

struct Lantern {
    int peak = 0;
    Cost price = 0;
    int bottom = 0;
    int top = 0;
};

Cost least_total(const std::vector<int>& height, const std::vector<Lantern>& lanterns, const Lantern& first) {
    if (height[first.peak] < first.bottom || height[first.peak] > first.top) return -1;
    const int n = static_cast<int>(height.size());
    using Entry = std::tuple<Cost, int, int>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    std::map<std::pair<int, int>, Cost> least;
    const auto offer = [&](Cost paid, int bottom, int top) {
        const auto [place, is_new] = least.try_emplace({bottom, top}, paid);
        if (!is_new && place->second <= paid) return;
        place->second = paid;
        queue.emplace(paid, bottom, top);
    };
    offer(first.price, first.bottom, first.top);
    while (!queue.empty()) {
        const Cost paid = std::get<0>(queue.top());
        const int bottom = std::get<1>(queue.top());
        const int top = std::get<2>(queue.top());
        queue.pop();
        if (bottom == 1 && top == n) return paid;
        if (paid > least.at({bottom, top})) continue;
        const auto lit = [&](int peak) {
            return peak >= 0 && peak < n && bottom <= height[peak] && height[peak] <= top;
        };
        int left = first.peak;
        int right = left;
        while (lit(left - 1)) --left;
        while (lit(right + 1)) ++right;
        for (const Lantern& next : lanterns) {
            if (next.peak < left || next.peak > right || next.top < bottom || next.bottom > top) continue;
            offer(paid + next.price, std::min(bottom, next.bottom), std::max(top, next.top));
        }
    }
    return -1;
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
    for (const Lantern& first : lanterns) std::cout << least_total(height, lanterns, first) << '\n';
}
