#pragma once

// The little that the grader must read in a source itself.

#include <string>
#include <string_view>

namespace grader::judge {

struct JavaNames {
    std::string file_stem;  ///< The public type's name, which javac demands; empty when there is none.
    std::string entry;      ///< The class that has main, with its package; empty when there is none.
};

JavaNames find_java_names(std::string_view source);

/// Whether `#include <header>` comes before everything but comments. Only then
/// does a precompiled copy of the header mean the same as the header.
bool starts_by_including(std::string_view source, std::string_view header);

/// Whether its first line is a "#!" that asks for Python 2.
bool asks_for_python2(std::string_view source);

}  // namespace grader::judge
