#pragma once

// The little that the grader must read in a source itself.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "judge/toolchain/language.h"

namespace grader::judge {

struct JavaNames {
    std::string file_stem;  ///< The public type's name, which javac demands; empty when there is none.
    std::string entry;      ///< The class that has main, with its package; empty when there is none.
};

/// Of several classes with a main, the public one wins, then the one named `saved_as`, then Main.
JavaNames find_java_names(std::string_view source, std::string_view saved_as = {});

/// Whether its first line is a "#!" that asks for Python 2.
bool asks_for_python2(std::string_view source);

/// Whether it asks for Python 2, or does not say and has a print statement or a name that Python 3 lacks.
bool is_python2(std::string_view source);

/// Turns the bytes of comments that are not UTF-8 into question marks. Returns the place of the first such
/// byte outside a comment, if there is one. A Python source that declares its encoding is left alone.
std::optional<std::size_t> mend_comments(std::string& source, Language::Comments comments);

}  // namespace grader::judge
