#include "formats/language_names.h"

#include <algorithm>

#include "os/text.h"

namespace grader::formats {
namespace {

/// Each ISO 639 code is followed by its name.
const std::vector<std::string>& codes_and_names() {
    static const std::vector<std::string> words = os::split(
        "af afrikaans ar arabic az azerbaijani be belarusian bg bulgarian bn bengali bs bosnian ca catalan "
        "cs czech da danish de german el greek en english es spanish et estonian fa persian fi finnish fil "
        "filipino fr french ga irish he hebrew hi hindi hr croatian hu hungarian hy armenian id indonesian "
        "is icelandic it italian ja japanese ka georgian kk kazakh ko korean ky kyrgyz lb luxembourgish lt "
        "lithuanian lv latvian mk macedonian mn mongolian ms malay nl dutch no norwegian pl polish pt "
        "portuguese ro romanian ru russian si sinhala sk slovak sl slovene sr serbian sv swedish ta tamil tg "
        "tajik th thai tk turkmen tr turkish uk ukrainian ur urdu uz uzbek vi vietnamese zh chinese");
    return words;
}

}  // namespace

std::string language_name(const std::string& code) {
    const std::vector<std::string>& words = codes_and_names();
    const auto place = static_cast<std::size_t>(std::ranges::find(words, code) - words.begin());
    return place < words.size() && place % 2 == 0 ? words[place + 1] : "";
}

std::string language_code(const std::string& name) {
    const std::vector<std::string>& words = codes_and_names();
    const auto place = static_cast<std::size_t>(std::ranges::find(words, name) - words.begin());
    return place < words.size() && place % 2 == 1 ? words[place - 1] : name;
}

}  // namespace grader::formats
