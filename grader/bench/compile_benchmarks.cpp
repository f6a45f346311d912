// What grading costs when, as usual, most of it is compiling.

#include <fmt/core.h>

#include "harness.h"

namespace grader::bench {
namespace {

using testing::Folder;

constexpr int test_count = 20;

/// No two are alike, so none is in the cache.
std::string source(const std::string& first_lines, int number) {
    return fmt::format(R"({}using namespace std;
int main() {{
    long long a, b;
    cin >> a >> b;
    cout << (a == -{} ? 0 : a + b) << endl;
}}
)",
                       first_lines, number);
}

Figure against_a_shell_loop(const std::string& what, const std::string& first_lines) {
    const Folder folder;
    folder.write("problem.yaml",
                 "format: 1\nname: Sum\nlimits: {time: 2s, memory: 256MiB}\n"
                 "subtasks: [{name: all, points: 100, tests: tests}]\n");
    for (int test = 0; test < test_count; ++test) {
        folder.write(fmt::format("tests/{:02}.in", test), fmt::format("{} 1\n", test));
        folder.write(fmt::format("tests/{:02}.ans", test), fmt::format("{}\n", test + 1));
    }
    int number = 0;
    const auto grade = [&] {
        folder.write("a.cpp", source(first_lines, ++number));
        const os::Finished graded = folder.grader({"grade", "a.cpp", "--jobs", "1", "--json"},
                                                  {"XDG_CACHE_HOME=" + (folder / "cache").string()});
        require(testing::json_lines(graded.output).at(0)["score"].number() == 100,
                graded.output + graded.errors);
    };
    const auto loop = [&] {
        const char* script =
            "g++ -std=gnu++20 -O2 a.cpp && for test in tests/*.in; do ./a.out < $test > out && cmp out "
            "${test%in}ans "
            "|| exit; done";
        require(os::run_command({{"sh", "-c", script}, folder.path()}).status == 0, "the loop failed");
    };
    // The second builds the header.
    grade();
    grade();
    const std::vector<double> seconds = race(5, {grade, loop});
    return {"an unseen source that starts with " + what + ", against a shell loop",
            seconds[0] / seconds[1],
            "x",
            Figure::Goal::at_most,
            0.55,
            fmt::format("{:.0f} ms and {:.0f} ms", seconds[0] * 1e3, seconds[1] * 1e3)};
}

const Benchmark first_lines("first-lines", [] {
    return Figures{
        against_a_shell_loop("<iostream>", "#include <iostream>\n"),
        against_a_shell_loop(
            "a few headers",
            "#include <algorithm>\n#include <iostream>\n#include <map>\n#include <vector>\n"),
        against_a_shell_loop("a pragma", "#pragma GCC optimize(\"O3\")\n#include <bits/stdc++.h>\n")};
});

}  // namespace
}  // namespace grader::bench
