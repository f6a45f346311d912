#include "authoring/search/random.h"

namespace grader::authoring {
namespace {

// The constants of SplitMix64.
constexpr std::uint64_t golden_step = 0x9E3779B97F4A7C15;

std::uint64_t scrambled(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31U);
}

}  // namespace

std::uint64_t mixed(std::uint64_t hash, std::uint64_t value) {
    return scrambled(scrambled(hash + golden_step) ^ value);
}

Random::Random(std::uint64_t seed, std::uint64_t stream) : state_(mixed(seed, stream)) {}

std::uint64_t Random::next() {
    return scrambled(state_ += golden_step);
}

std::int64_t Random::between(std::int64_t least, std::int64_t greatest) {
    const std::uint64_t count = static_cast<std::uint64_t>(greatest) - static_cast<std::uint64_t>(least) + 1;
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(least) +
                                     (count == 0 ? next() : next() % count));
}

std::size_t Random::below(std::size_t count) {
    return next() % count;
}

}  // namespace grader::authoring
