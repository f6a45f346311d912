#pragma once

namespace grader::testing {

/// A manager for sum_package. It tells process 0 the first number, and each process the sum so far; the last
/// adds the second number. A process reads "SUM MORE", and prints their total.
inline constexpr const char* adding_manager = R"(#include <stdio.h>
int main(int count, char **paths) {
    FILE *from[64], *to[64];
    int processes = (count - 1) / 2;
    long long a, b, sum;
    if (scanf("%lld %lld", &a, &b) != 2) return 1;
    for (int i = 0; i < processes; ++i) { to[i] = fopen(paths[2 * i + 2], "w"); from[i] = fopen(paths[2 * i + 1], "r"); }
    sum = a;
    for (int i = 0; i < processes; ++i) {
        fprintf(to[i], "%lld %lld\n", sum, i + 1 == processes ? b : 0);
        fflush(to[i]);
        if (fscanf(from[i], "%lld", &sum) != 1) return !puts("0");
    }
    printf("%d\n", sum == a + b);
})";

/// Its partner. A test may define BEFORE, a statement that sees the process's `number`.
inline constexpr const char* adding_process = R"(#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>
#ifndef BEFORE
#define BEFORE
#endif
int main(int count, char **words) {
    FILE *in = count > 2 ? fopen(words[1], "r") : stdin, *out = count > 2 ? fopen(words[2], "w") : stdout;
    int number = atoi(words[count - 1]);
    long long sum, more;
    if (fscanf(in, "%lld %lld", &sum, &more) != 2) return 0;
    BEFORE;
    fprintf(out, "%lld\n", sum + more + 0 * number);
})";

}  // namespace grader::testing
