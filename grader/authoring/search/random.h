#pragma once

#include <cstdint>
#include <iterator>
#include <utility>

namespace grader::authoring {

/// The same numbers on every platform, which the standard's distributions do not promise.
class Random {
public:
    /// Each pair has a sequence of its own, so that inputs can be made in any order.
    Random(std::uint64_t seed, std::uint64_t stream);

    /// Both ends included.
    std::int64_t between(std::int64_t least, std::int64_t greatest);
    std::size_t below(std::size_t count);
    bool one_in(std::size_t count) { return below(count) == 0; }

    template <typename Items>
    auto& pick(Items& items) {
        return items[below(std::size(items))];
    }

    template <typename Items>
    void shuffle(Items& items) {
        for (std::size_t size = items.size(); size > 1; --size)
            std::swap(items[size - 1], items[below(size)]);
    }

private:
    std::uint64_t next();

    std::uint64_t state_;
};

/// Folds a number into a hash.
std::uint64_t mixed(std::uint64_t hash, std::uint64_t value);

}  // namespace grader::authoring
