// Mistake: always buys the cheapest lantern that widens the light.
#include <algorithm>
#include <cstdint>
#include <iostream>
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
    Cost paid = first.price;
    int bottom = first.bottom;
    int top = first.top;
    const auto gain = [&](const Lantern& lantern) {
        return std::max(0, bottom - lantern.bottom) + std::max(0, lantern.top - top);
    };
    while (bottom > 1 || top < n) {
        const auto lit = [&](int peak) {
            return peak >= 0 && peak < n && bottom <= height[peak] && height[peak] <= top;
        };
        int left = first.peak;
        int right = left;
        while (lit(left - 1)) --left;
        while (lit(right + 1)) ++right;
        const Lantern* choice = nullptr;
        for (const Lantern& next : lanterns) {
            if (next.peak < left || next.peak > right || next.top < bottom || next.bottom > top) continue;
            if (gain(next) > 0 && (choice == nullptr || next.price < choice->price)) choice = &next;
        }
        if (choice == nullptr) return -1;
        paid += choice->price;
        bottom = std::min(bottom, choice->bottom);
        top = std::max(top, choice->top);
    }
    return paid;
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
