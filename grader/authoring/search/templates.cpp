#include "authoring/search/templates.h"

#include <algorithm>

#include "os/text.h"

namespace grader::authoring {
namespace {

constexpr std::string_view digits = "0123456789";
constexpr std::int64_t greatest_seed = 999'999'999;

std::string fill_choices(std::string text, Random& random) {
    // From the last brace backwards, so that inner lists go first.
    for (std::size_t open = text.size(); open-- > 0;) {
        if (text[open] != '{') continue;
        const std::size_t close = text.find('}', open);
        if (close == std::string::npos || text.find(',', open) > close) continue;
        const std::vector<std::string> choices =
            os::lines_of(os::replace_all(text.substr(open + 1, close - open - 1), ",", "\n") + "\n");
        text.replace(open, close - open + 1, choices[random.below(choices.size())]);
    }
    return text;
}

std::string fill_ranges(std::string text, Random& random) {
    for (std::size_t dots = text.find("..", 1); dots != std::string::npos; dots = text.find("..", dots + 1)) {
        std::size_t begin = text.find_last_not_of(digits, dots - 1) + 1;
        const bool is_negative =
            begin > 0 && text[begin - 1] == '-' &&
            (begin == 1 || std::string_view("=,: ").find(text[begin - 2]) != std::string::npos);
        if (is_negative) --begin;
        const std::size_t sign = text.compare(dots + 2, 1, "-") == 0 ? 1 : 0;
        const std::size_t end = std::min(text.find_first_not_of(digits, dots + 2 + sign), text.size());
        const auto first = os::parse_integer(text.substr(begin, dots - begin));
        const auto second = os::parse_integer(text.substr(dots + 2, end - dots - 2));
        if (!first || !second) continue;
        text.replace(begin, end - begin,
                     std::to_string(random.between(std::min(*first, *second), std::max(*first, *second))));
        dots = begin;
    }
    return text;
}

struct SeedPlace {
    std::size_t position = 0;
    std::string prefix;
};

std::optional<SeedPlace> find_seed(const Arguments& arguments) {
    for (std::size_t position = 0; position < arguments.size(); ++position) {
        const std::string& argument = arguments[position];
        for (const std::string dashes : {"", "-", "--"}) {
            if (argument.starts_with(dashes + "seed=")) return SeedPlace{position, dashes + "seed="};
            if (argument == dashes + "seed" && position + 1 < arguments.size())
                return SeedPlace{position + 1, ""};
        }
    }
    return std::nullopt;
}

}  // namespace

Arguments fill_template(const Arguments& arguments, Random& random) {
    Arguments filled;
    for (const std::string& argument : arguments)
        filled.push_back(fill_ranges(fill_choices(argument, random), random));
    return filled;
}

std::vector<NumberArgument> number_arguments(const Arguments& arguments) {
    const std::optional<SeedPlace> seed = find_seed(arguments);
    std::vector<NumberArgument> numbers;
    for (std::size_t position = 0; position < arguments.size(); ++position) {
        const std::string& argument = arguments[position];
        const std::size_t start = argument.find('=') + 1;
        const auto value = os::parse_integer(argument.substr(start));
        if (value && !(seed && seed->position == position))
            numbers.push_back({position, argument.substr(0, start), *value});
    }
    return numbers;
}

Arguments with_small_numbers(Arguments arguments, std::int64_t most, Random& random) {
    for (const NumberArgument& number : number_arguments(arguments)) {
        if (number.value <= most && number.value >= -most) continue;
        arguments[number.position] =
            number.prefix + (number.value < 0 ? "-" : "") + std::to_string(random.between(1, most));
    }
    return arguments;
}

bool has_seed(const Arguments& arguments) {
    return find_seed(arguments).has_value();
}

Arguments with_fresh_seed(Arguments arguments, Random& random) {
    const std::string seed = std::to_string(random.between(1, greatest_seed));
    if (const std::optional<SeedPlace> place = find_seed(arguments)) {
        arguments[place->position] = place->prefix + seed;
    } else {
        arguments.push_back("seed=" + seed);
    }
    return arguments;
}

}  // namespace grader::authoring
