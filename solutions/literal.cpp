// The statement, move by move: Dijkstra's algorithm over where he stands, what he has seen and which
// lanterns he owns. It assumes nothing about which purchases help, and is exponential in k. Subtask 1.
#include <algorithm>
#include <cstdint>
#include <iostream>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace {

struct Lantern {
    int peak = 0;
    std::int64_t price = 0;
    int bottom = 0;
    int top = 0;
};

// His peak, the leftmost and rightmost peaks visited, and a 'y' or 'n' for each lantern.
using Situation = std::tuple<int, int, int, std::string>;

// Ranges end at whole altitudes, so it is enough to try every half unit.
bool has_light(const std::vector<Lantern>& lanterns, const std::string& owned, int from, int to) {
    for (int halves = 2 * std::min(from, to); halves <= 2 * std::max(from, to); ++halves) {
        bool lit = false;
        for (std::size_t j = 0; j < lanterns.size() && !lit; ++j) {
            lit = owned[j] == 'y' && 2 * lanterns[j].bottom <= halves && halves <= 2 * lanterns[j].top;
        }
        if (!lit) return false;
    }
    return true;
}

std::int64_t least_total(const std::vector<int>& height, const std::vector<Lantern>& lanterns, int first) {
    const int n = static_cast<int>(height.size());
    const int start = lanterns[first].peak;
    std::string only_first(lanterns.size(), 'n');
    only_first[first] = 'y';
    if (!has_light(lanterns, only_first, height[start], height[start])) return -1;

    std::set<std::pair<std::int64_t, Situation>> queue{
        {lanterns[first].price, {start, start, start, only_first}}};
    std::set<Situation> done;
    while (!queue.empty()) {
        const auto [paid, situation] = *queue.begin();
        queue.erase(queue.begin());
        if (!done.insert(situation).second) continue;
        const auto& [peak, leftmost, rightmost, owned] = situation;
        if (leftmost == 0 && rightmost == n - 1) return paid;
        for (const int next : {peak - 1, peak + 1}) {
            if (next < 0 || next >= n || !has_light(lanterns, owned, height[peak], height[next])) continue;
            queue.emplace(paid, Situation(next, std::min(leftmost, next), std::max(rightmost, next), owned));
        }
        for (std::size_t j = 0; j < lanterns.size(); ++j) {
            if (lanterns[j].peak != peak || owned[j] == 'y') continue;
            std::string more = owned;
            more[j] = 'y';
            queue.emplace(paid + lanterns[j].price, Situation(peak, leftmost, rightmost, more));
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
    for (int first = 0; first < k; ++first) std::cout << least_total(height, lanterns, first) << '\n';
}
