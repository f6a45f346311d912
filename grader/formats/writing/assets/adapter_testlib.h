// Tools that import Polygon's packages put in a testlib.h of their own, which knows their arguments and exit
// codes. So the files are taken from it, and the ruling is given through it. It has a namespace here, because
// the jury's program may use the same names, or another copy of it.
#pragma once

// All that it includes, which must stay outside the namespace.
#include <fcntl.h>
#include <stdlib.h>  // NOLINT(modernize-deprecated-headers): in C++ it is a header of its own.
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <climits>
#include <cmath>
#include <cstdarg>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <fstream>
#include <functional>
#include <iostream>
#include <iterator>
#include <limits>
#include <map>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

// The one name that it looks for in the global namespace.
extern std::string appesModeEncoding __attribute__((weak));  // NOLINT(readability-identifier-naming)

namespace grader_testlib {

#include "formats/writing/assets/testlib_subset.h"

inline std::string rest_of(InStream& stream) {
    std::string text;
    while (!stream.eof()) text += stream.readChar();
    return text;
}

[[noreturn]] inline void give_ruling(double score, const std::string& message) {
    // The jury's own testlib would complain in a destructor that it was never started.
    const auto end_at_once = [](int status, void*) {
        std::fflush(nullptr);
        _exit(status);
    };
    on_exit(end_at_once, nullptr);
    if (score >= 1) quitf(_ok, "%s", message.c_str());
#if defined(CMS)
    if (score > 0) quitp(score, "%s", message.c_str());
#elif !defined(OK_EXIT_CODE) || OK_EXIT_CODE != 42  // With DOMjudge's codes, points would be a judge error.
    if (score > 0) quitp(100 * score, "%s", message.c_str());
#endif
    quitf(_wa, "%s", message.c_str());
    _exit(3);
}

}  // namespace grader_testlib

#undef CMS
#undef CR
#undef EOFC
#undef LF
#undef SPACE
#undef TAB
#undef VERSION
#undef ensure
#undef ensuref
