#pragma once

#include "judge/checking/standalone_comparer.h"
#include "os/descriptor.h"
#include "os/error.h"

namespace grader::judge {

/// Throws JudgeError. No child inherits it.
inline comparer::File open_stream(const fs::path& path) {
    comparer::File file(std::fopen(path.c_str(), "rbe"));
    if (!file) os::throw_errno("read", path.native());
    return file;
}

/// Reads a file's tokens as the comparer sees them.
class TokenReader : private comparer::File, public comparer::Reader {
public:
    explicit TokenReader(const fs::path& path) : comparer::File(open_stream(path)), Reader(get()) {}
};

}  // namespace grader::judge
