"""The method of lazy_heaps.cpp. CPython is too slow for its four million pairs in subtask 5."""

import sys
from heapq import heappop, heappush
from typing import NamedTuple

IMPOSSIBLE = 10**18

# An offer is the cost to the end and the last moment at which it holds.
Offers = list[tuple[int, int]]


class Lantern(NamedTuple):
    peak: int
    price: int
    bottom: int
    top: int


def cheapest(offers: Offers, now: int) -> int:
    while offers and offers[0][1] < now:
        heappop(offers)
    return offers[0][0] if offers else IMPOSSIBLE


def extremes_from(start: int, height: list[int]) -> tuple[list[int], list[int]]:
    """The lowest and highest altitudes on the way from `start` to each peak."""
    lowest, highest = height[:], height[:]
    for step, end in ((-1, -1), (1, len(height))):
        for peak in range(start + step, end, step):
            lowest[peak] = min(lowest[peak], lowest[peak - step])
            highest[peak] = max(highest[peak], highest[peak - step])
    return lowest, highest


def solve(height: list[int], lanterns: list[Lantern]) -> list[int]:
    numbered = list(enumerate(lanterns))
    by_bottom = sorted(numbered, key=lambda item: (item[1].bottom, -item[1].top))
    by_top = sorted(numbered, key=lambda item: (-item[1].top, item[1].bottom))
    alone = [IMPOSSIBLE] * len(lanterns)
    downward: list[Offers] = [[] for _ in lanterns]
    for u, low in by_bottom:
        lowest, highest = extremes_from(low.peak, height)
        upward: Offers = []  # Its clock is minus the top.
        for v, high in by_top:
            if lowest[high.peak] < low.bottom or highest[high.peak] > high.top:
                continue
            if high.bottom < low.bottom:
                rest = alone[v]
            elif low.top > high.top:
                rest = alone[u]
            elif low.bottom == 1 and high.top == len(height):
                rest = 0
            else:
                rest = min(cheapest(downward[v], low.bottom), cheapest(upward, -high.top))
            if rest == IMPOSSIBLE:
                continue
            if u == v:
                alone[u] = rest
            heappush(downward[v], (rest + low.price, min(lowest[high.peak], low.top)))
            heappush(upward, (rest + high.price, -max(highest[high.peak], high.bottom)))
    return [-1 if rest == IMPOSSIBLE else rest + lantern.price for rest, lantern in zip(alone, lanterns)]


def main() -> None:
    numbers = map(int, sys.stdin.read().split())
    n, k = next(numbers), next(numbers)
    height = [next(numbers) for _ in range(n)]
    lanterns = [Lantern(next(numbers) - 1, next(numbers), next(numbers), next(numbers)) for _ in range(k)]
    print(*solve(height, lanterns), sep="\n")


if __name__ == "__main__":
    main()
