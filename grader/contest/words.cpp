#include "contest/words.h"

#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <set>

#include "formats/unicode.h"
#include "os/text.h"

namespace grader::contest {
namespace {

icu::UnicodeString wide(std::string_view text) {
    return icu::UnicodeString::fromUTF8(text);
}

std::string without_accents(const std::string& text) {
    UErrorCode status = U_ZERO_ERROR;
    const icu::Normalizer2* decomposer = icu::Normalizer2::getNFDInstance(status);
    if (decomposer == nullptr || !os::is_utf8(text)) return text;
    icu::UnicodeString letters = decomposer->normalize(wide(text), status);
    for (std::int32_t at = letters.length(); at-- > 0;) {
        if (ublock_getCode(letters[at]) == UBLOCK_COMBINING_DIACRITICAL_MARKS) letters.remove(at, 1);
    }
    std::string result;
    return letters.toUTF8String(result);
}

enum class CharacterKind { separator, digit, capital, letter, mark, ideograph };

struct Character {
    CharacterKind kind = CharacterKind::separator;
    std::size_t length = 1;
};

Character first_character(std::string_view text) {
    if (text.front() >= '0' && text.front() <= '9') return {CharacterKind::digit};
    std::size_t length = 1;
    while (length < text.size() && !os::is_utf8(text.substr(0, length)) && length < 4) ++length;
    if (!os::is_utf8(text.substr(0, length))) return {CharacterKind::letter};
    const UChar32 code = wide(text.substr(0, length)).char32At(0);
    if (u_hasBinaryProperty(code, UCHAR_IDEOGRAPHIC) != 0) return {CharacterKind::ideograph, length};
    if ((U_GET_GC_MASK(code) & U_GC_M_MASK) != 0) return {CharacterKind::mark, length};
    if (u_isupper(code) != 0) return {CharacterKind::capital, length};
    const bool is_letter = u_isalnum(code) != 0 || u_charType(code) == U_OTHER_SYMBOL;
    return {is_letter ? CharacterKind::letter : CharacterKind::separator, length};
}

bool continues_word(CharacterKind previous, CharacterKind next) {
    if (next == CharacterKind::letter)
        return previous == CharacterKind::letter || previous == CharacterKind::capital;
    if (next == CharacterKind::mark) return previous != CharacterKind::separator;
    return next == previous && next != CharacterKind::ideograph;
}

using Vocabulary = std::set<std::string, std::less<>>;

Vocabulary vocabulary(std::string_view list) {
    Vocabulary keys;
    for (const std::string& word : os::split(list)) keys.insert(key_of(word));
    return keys;
}

bool describes_program(std::string_view key) {
    static const Vocabulary words = vocabulary(
        "brute fast slow naive greedy dp partial full small large good bad ok ac wa tle wrong right correct "
        "best");
    return words.contains(key);
}

}  // namespace

std::vector<Word> words_of(std::string_view text) {
    std::vector<Word> words;
    CharacterKind previous = CharacterKind::separator;
    for (std::size_t at = 0; at < text.size();) {
        const auto [kind, length] = first_character(text.substr(at));
        if (kind != CharacterKind::separator) {
            if (!continues_word(previous, kind))
                words.push_back({.begin = at, .is_number = kind == CharacterKind::digit});
            words.back().end = at + length;
        }
        if (kind != CharacterKind::mark) previous = kind;
        at += length;
    }
    for (Word& word : words) {
        word.key = without_accents(formats::folded(text.substr(word.begin, word.end - word.begin)));
        if (word.is_number) word.key.erase(0, std::min(word.key.find_first_not_of('0'), word.key.size() - 1));
    }
    return words;
}

std::string key_of(std::string_view text) {
    std::string key;
    for (const Word& word : words_of(text)) key += word.key;
    return key;
}

std::string person_key(std::string_view name) {
    const std::string key = os::join(os::split(formats::folded(name), " _-.,"), " ");
    return key.empty() ? std::string(name) : key;
}

std::string_view without_separators(std::string_view text) {
    constexpr std::string_view separators = " _-.,";
    const std::size_t first = text.find_first_not_of(separators);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(separators) - first + 1);
}

bool means_task(std::string_view key) {
    static const Vocabulary words = vocabulary(
        "task problem prob exercise ex question zadacha zadanie zad aufgabe problema ejercicio exercice "
        "esercizio bai soal задача задание խնդիր");
    return words.contains(key);
}

bool means_version(std::string_view key) {
    static const Vocabulary words = vocabulary(
        "v ver version attempt try final last latest new old fix fixed copy draft late resubmit resubmission "
        "updated backup first second third early earlier later копия kopie copia copie");
    return words.contains(key);
}

bool is_description(std::string_view text) {
    return is_filler(text) && std::ranges::any_of(words_of(text), describes_program, &Word::key);
}

bool is_filler_word(std::string_view key) {
    static const Vocabulary words = vocabulary(
        "main sol soln solve solution solutions answer answers code src source sources program programs prog "
        "my of submission submissions submitted subs upload uploads download downloads file files folder "
        "attachment attachments attempts tasks problems work homework hw assignment lab project untitled "
        "console app application day round contest exam olympiad archive desktop documents docs "
        "cpp py python java pas test tests tmp temp debug release bin build "
        "readme index grades statement statements instructions notes timestamp comments feedback "
        "students pupils contestants participants users teams "
        "решение решения новая папка работы լուծում լուծումներ");
    return words.contains(key) || means_task(key) || means_version(key) || describes_program(key);
}

bool is_filler(std::string_view text) {
    const std::vector<Word> words = words_of(text);
    if (words.empty()) return without_separators(text).empty();
    return std::ranges::all_of(words,
                               [](const Word& word) { return word.is_number || is_filler_word(word.key); }) &&
           !std::ranges::all_of(words, &Word::is_number);
}

bool names_a_group(std::string_view text) {
    static const Vocabulary groups = vocabulary(
        "class klass klasse classe grade group school room section класс группа школа դասարան խումբ դպրոց");
    const std::vector<Word> words = words_of(text);
    const bool is_form = words.size() == 2 && words[0].is_number && words[0].key.size() <= 2 &&
                         !words[1].is_number && wide(words[1].key).length() == 1;
    return is_form || std::ranges::any_of(words, [](const Word& word) { return groups.contains(word.key); });
}

bool naturally_less(std::string_view first, std::string_view second) {
    const auto order = [](std::string_view text) {
        std::vector<std::pair<std::size_t, std::string>> keys;
        for (const Word& word : words_of(text))
            keys.emplace_back(word.is_number ? word.key.size() : std::string::npos, word.key);
        return std::pair(keys, text);
    };
    return order(first) < order(second);
}

}  // namespace grader::contest
