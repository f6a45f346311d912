#pragma once

// How lines of the plan become random calls of a generator.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "authoring/search/random.h"

namespace grader::authoring {

using Arguments = std::vector<std::string>;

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
