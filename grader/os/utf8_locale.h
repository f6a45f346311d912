#pragma once

#include <clocale>

namespace grader::os {

/// Makes UTF-8 this thread's encoding for as long as it lives. libarchive takes the encoding of names from
/// there, and what a zip holds must not depend on the user's locale.
class Utf8Locale {
public:
    Utf8Locale() : locale_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), previous_(uselocale(locale_)) {}
    Utf8Locale(const Utf8Locale&) = delete;
    Utf8Locale& operator=(const Utf8Locale&) = delete;
    ~Utf8Locale() {
        uselocale(previous_);
        if (locale_ != nullptr) freelocale(locale_);
    }

private:
    locale_t locale_;
    locale_t previous_;
};

}  // namespace grader::os
