#pragma once

#include <set>

#include "authoring/search/outline_guesser.h"
#include "authoring/search/regularities.h"

namespace grader::authoring {

/// Stands for something that a run did: a branch taken so many times, or a kind of answer.
using Feature = std::uint64_t;

/// Makes new inputs from known ones, and keeps as further parents those that showed something new.
/// The same calls in the same order give the same inputs.
class InputPool {
public:
    struct Example {
        std::string name;
        std::string text;
    };

    struct Offspring {
        std::string text;
        std::string ancestor;  ///< The name of the example that it descends from.
        Outline outline;
        std::size_t parent = 0;
    };

    /// The examples are valid inputs. `bounds` are numbers that may be limits of the problem.
    InputPool(const std::vector<Example>& examples, Numbers bounds, std::uint64_t seed);

    [[nodiscard]] bool empty() const { return parents_.empty(); }
    Offspring next();
    void accept(Offspring valid, const std::vector<Feature>& features);
    /// A validator's words often name a bound.
    void reject(std::string_view objection);
    /// Makes no more inputs near this size, which took too long to answer.
    void avoid_size_of(const Offspring& slow);

    /// The input with some part taken away, or nothing when it has none to spare.
    [[nodiscard]] std::optional<std::string> cut(std::string_view text, Random& random) const;

private:
    struct Parent {
        Outline outline;
        std::string ancestor;
        std::size_t size = 0;
        std::size_t tries = 0;
        std::size_t valid = 0;

        [[nodiscard]] std::size_t weight() const;
    };

    void add_parent(Outline outline, const std::string& ancestor);
    void add_example(Outline outline, const std::string& name);
    std::size_t choose_parent();

    OutlineGuesser guesser_;
    Regularities regularities_;
    Numbers bounds_;
    Random random_;
    std::vector<Parent> parents_;
    std::set<Feature> features_;
    std::size_t made_ = 0;
    std::int64_t greatest_size_ = 1'000'000;
};

/// The kinds of token in an answer, and roughly how many there are of each.
std::vector<Feature> answer_features(std::string_view answer);

}  // namespace grader::authoring
