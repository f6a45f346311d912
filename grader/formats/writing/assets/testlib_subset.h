// Not testlib, but a stand-in for the few calls to it that this package's checker and interactor make.
// Replace it with the real header, or let the tool that imports the package do so.
#pragma once

#include <cstdarg>
#include <cstdio>
#include <cstdlib>

// NOLINTBEGIN(readability-identifier-naming, bugprone-reserved-identifier, concurrency-mt-unsafe): testlib's.
enum TResult { _ok = 0, _wa = 1, _fail = 3 };

[[noreturn]] inline void quitf(TResult result, const char* format, ...) {
    std::fputs(result == _ok ? "ok " : result == _wa ? "wrong answer " : "FAIL ", stderr);
    std::va_list arguments;
    va_start(arguments, format);
    std::vfprintf(stderr, format, arguments);
    va_end(arguments);
    std::exit(result);
}

[[noreturn]] inline void quitp(double points, const char* format, const char* message) {
    std::fprintf(stderr, "points %.10g ", points);
    std::fprintf(stderr, format, message);
    std::exit(7);
}

class InStream {
public:
    void init(const char* path) {
        file_ = std::fopen(path, "rb");
        if (file_ == nullptr) quitf(_fail, "cannot open %s", path);
        readChar();
    }

    [[nodiscard]] bool eof() const { return next_ == EOF; }

    char readChar() {
        const char current = static_cast<char>(next_);
        next_ = std::getc(file_);
        return current;
    }

private:
    std::FILE* file_ = nullptr;
    int next_ = EOF;
};

inline InStream inf, ouf, ans;

inline void registerInteraction(int count, char** arguments) {
    std::FILE* result = count < 3 ? nullptr : std::fopen(arguments[2], "w");
    if (result == nullptr) quitf(_fail, "usage: INPUT RESULT [ANSWER]");
    std::fclose(result);
    inf.init(arguments[1]);
    if (count > 3) ans.init(arguments[3]);
}

inline void registerTestlibCmd(int count, char** arguments) {
    // --testset and --group come first, each with its value.
    for (; count > 2 && arguments[1][0] == '-' && arguments[1][1] == '-'; count -= 2) arguments += 2;
    if (count < 4) quitf(_fail, "usage: INPUT OUTPUT ANSWER");
    inf.init(arguments[1]);
    ouf.init(arguments[2]);
    ans.init(arguments[3]);
}
// NOLINTEND(readability-identifier-naming, bugprone-reserved-identifier, concurrency-mt-unsafe)
