#pragma once

// How lines of the plan become random calls of a generator.

#include <cstdint>
#include <optional>
#include <random>
#include <string>
#include <vector>

namespace grader::authoring {

using Arguments = std::vector<std::string>;

/// The same numbers on every platform, which the standard's distributions do not promise.
class Random {
public:
    /// Each pair has a sequence of its own, so that inputs can be made in any order.
    Random(std::uint64_t seed, std::uint64_t stream);

    /// Both ends included.
    std::int64_t between(std::int64_t least, std::int64_t greatest);
    std::size_t below(std::size_t count);

private:
    std::mt19937_64 engine_;
};

/// Replaces each {a,b} with one of its choices, then each LO..HI with a number in that range.
Arguments fill_template(const Arguments& arguments, Random& random);

/// An argument that is a whole number, or KEY=NUMBER, and is not the seed.
struct NumberArgument {
    std::size_t position = 0;
    std::string prefix;
    std::int64_t value = 0;
};
std::vector<NumberArgument> number_arguments(const Arguments& arguments);

/// Makes a small test of a large one: every number above `most` is drawn anew, from 1 to `most`.
Arguments with_small_numbers(Arguments arguments, std::int64_t most, Random& random);

/// Understands seed=N, --seed=N and --seed N.
bool has_seed(const Arguments& arguments);
/// Where there is no seed, adds seed=N: testlib seeds itself from all arguments.
Arguments with_fresh_seed(Arguments arguments, Random& random);

}  // namespace grader::authoring
