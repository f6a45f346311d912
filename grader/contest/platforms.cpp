#include "contest/platforms.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "contest/name_pattern.h"
#include "contest/words.h"
#include "os/text.h"

namespace grader::contest {
namespace {

struct Platform {
    std::string name;
    NamePattern pattern;
};

const std::vector<Platform>& platforms() {
    static const std::vector<Platform> all{
        {"Moodle", NamePattern(R"((?<person>.+?)_(?<id>\d+)_assignsubmission_[a-z]+_?(?<rest>.*))")},
        {"Blackboard",
         NamePattern(R"((?<task>.*?)_(?<person>[^_]+)_attempt_(?<sent>\d{4}(?:-\d\d){5})_?(?<rest>.*))")},
        {"Brightspace", NamePattern(R"((?<id>\d+)-\d+ - (?<person>.+?) ?- )"
                                    R"((?<date>[^-]*\d{4}[^-]*?)(?: - (?<rest>.*))?)")},
        {"Canvas", NamePattern(R"((?<person>.+?)_?(?<id>\d+)_question_\d+_(?<serial>\d+)_(?<rest>.+))")},
        {"Canvas", NamePattern(R"((?<person>[^_]+)(?:_late)?_(?<id>\d{3,})_(?<rest>text|link))")},
        // Two numbers may also be a date and a time.
        {"Canvas", NamePattern(R"((?<person>.+?)(?:_late)?_(?!20\d\d[01]\d[0-3]\d_\d{4,6}_)(?<id>\d{3,})_)"
                               R"((?<serial>\d{3,})_(?!\d{3,}_)(?<rest>.+))")},
    };
    return all;
}

/// From "Jan 5, 2024 1030 PM" or "5 January 2024 22:30".
std::string sortable_date(const std::string& text) {
    const std::vector<std::string> months = os::split("jan feb mar apr may jun jul aug sep oct nov dec");
    std::vector<std::string> numbers;
    std::ptrdiff_t month = 0;
    std::string half;
    for (const Word& word : words_of(text)) {
        const auto named = std::ranges::find(months, word.key.substr(0, 3));
        if (word.is_number) numbers.push_back(text.substr(word.begin, word.end - word.begin));
        if (named != months.end()) month = named - months.begin() + 1;
        if (word.key == "am" || word.key == "pm") half = word.key;
    }
    if (month == 0 || numbers.size() < 3) return "";
    std::int64_t clock = os::parse_integer(numbers[2] + (numbers.size() > 3 ? numbers[3] : "")).value_or(0);
    if (!half.empty()) clock = (clock % 1200) + (half == "pm" ? 1200 : 0);
    return fmt::format("{}{:02}{:0>2}{:04}00", numbers[1], month, numbers[0], clock);
}

std::string digits_of(std::string text) {
    std::erase_if(text, [](char letter) { return letter < '0' || letter > '9'; });
    return text;
}

}  // namespace

StampedName read_stamps(const std::string& name) {
    for (const Platform& platform : platforms()) {
        std::optional<NamePattern::Fields> fields = platform.pattern.match(name);
        if (!fields) continue;
        NamePattern::Fields& field = *fields;
        std::string sent = digits_of(field["sent"]) + sortable_date(field["date"]);
        if (!field["serial"].empty()) sent = fmt::format("{:0>20}", field["serial"]);
        return {.rest = field["rest"],
                .platform = platform.name,
                .person = field["person"],
                .person_id = field["id"],
                .assignment = field["task"],
                .sent = sent};
    }
    static const NamePattern timed(
        R"((?<before>.*?)(?<!\d)(?<sent>20\d\d[-_.]?[01]\d[-_.]?[0-3]\d[-_ T]{0,3}[0-2]\d[-_.:h]?[0-5]\d)"
        R"((?:[-_.:m]?[0-5]\d(?:\.\d+)?)?|20\d\d-[01]\d-[0-3]\d)Z?(?!\d)(?<after>.*))");
    std::optional<NamePattern::Fields> fields = timed.match(name);
    if (!fields) return {.rest = name};
    return {.rest = (*fields)["before"] + (*fields)["after"], .sent = digits_of((*fields)["sent"])};
}

}  // namespace grader::contest
