#include "authoring/starter.h"

#include <algorithm>
#include <map>

#include "os/error.h"
#include "os/file.h"

namespace grader::embedded {
std::string_view jury_header();
}

namespace grader::authoring {
namespace {

constexpr std::string_view description = R"(format: 1
name: Sum
statement: statement/en.md
limits: {time: 1s, memory: 256MiB}

checker: checker/checker.cpp        # Without this line, tokens are compared exactly.
validator: testdata/validator.cpp
plan: testdata/plan.txt
samples: testdata/sample

subtasks:
  - name: small
    points: 30
    tests: testdata/small
    constraints: {max_n: 10, max_value: 1000}       # The validator gets these as arguments.
  - name: large
    points: 70
    tests: testdata/large
    includes: [small]
    constraints: {max_n: 10000, max_value: 1000000000}

solutions:
  - {file: solutions/reference.cpp, reference: true, score: 100}
  - {file: solutions/overflow.cpp, score: 30, expect: {large: WA}}
)";

constexpr std::string_view statement = R"(# Sum

Add up n positive integers.

## Input

The first line has n. The second has the n numbers, with one space between neighbours.

## Output

Print the sum.

## Subtasks

| subtask | points | n | each number |
|---|---|---|---|
| small | 30 | 1 to 10 | 1 to 1000 |
| large | 70 | 1 to 10000 | 1 to 10^9 |
)";

constexpr std::string_view checker = R"(#include "jury.h"

int main(int argc, char** argv) {
    jury::Checker checker(argc, argv);
    const auto expected = checker.answer.read_int("the sum");
    const auto found = checker.output.read_int("the sum");
    if (found != expected) checker.output.reject("expected ", expected, ", found ", found);
    checker.accept("the sum is ", found);
}
)";

constexpr std::string_view validator = R"(#include "../checker/jury.h"

int main(int argc, char** argv) {
    jury::Validator in(argc, argv);
    const auto max_n = in.arguments.integer("max_n", 10000);
    const auto max_value = in.arguments.integer("max_value", 1000000000);

    const auto n = in.read_int(1, max_n, "n");
    in.newline();
    in.read_ints(n, 1, max_value, "value");
    in.newline();
    in.finish();
}
)";

constexpr std::string_view generator = R"(#include <cstdio>

#include "../checker/jury.h"

int main(int argc, char** argv) {
    jury::Arguments arguments(argc, argv);
    const long long n = arguments.integer("n", 10);
    const long long least = arguments.integer("least", 1);
    const long long greatest = arguments.integer("greatest", 1000);
    jury::Random random(arguments.integer("seed", 1));
    arguments.reject_unused();

    std::printf("%lld\n", n);
    for (long long i = 1; i <= n; ++i) std::printf("%lld%c", random.between(least, greatest), i < n ? ' ' : '\n');
}
)";

constexpr std::string_view plan =
    R"(# NAME GENERATOR ARG...; 'grader generate' builds these. A test that is not listed here is hand-made.
small/01-smallest generator.cpp n=1 greatest=1
small/02-random generator.cpp n=7 seed=2
small/03-largest generator.cpp n=10 least=1000
large/01-random generator.cpp n=9000 greatest=1000000000 seed=4
large/02-largest generator.cpp n=10000 least=1000000000 greatest=1000000000

# A template for 'grader stress' and 'grader mutate'.
stress generator.cpp n=1..10 greatest={3,1000,1000000000} seed=1
)";

std::string solution_with(const std::string& sum_type) {
    return R"(#include <cstdio>

int main() {
    int n = 0;
    std::scanf("%d", &n);
    )" + sum_type +
           R"( sum = 0;
    for (int i = 0; i < n; ++i) {
        int value = 0;
        std::scanf("%d", &value);
        sum += value;
    }
    std::printf("%lld\n", static_cast<long long>(sum));
}
)";
}

void require_room(const fs::path& folder) {
    if (!fs::exists(fs::symlink_status(folder))) {
        std::error_code error;
        fs::create_directories(folder, error);
        if (error) throw InputError(folder, 0, "cannot make this folder: " + error.message(), "name another");
    }
    const auto is_hidden = [](const fs::path& entry) { return entry.filename().string().starts_with('.'); };
    if (!fs::is_directory(folder) || !std::ranges::all_of(os::list_folder(folder), is_hidden))
        throw InputError(folder, 0, "this exists already, and is not an empty folder",
                         "name a new or empty folder");
}

}  // namespace

std::vector<std::string> write_starter_package(const fs::path& folder) {
    require_room(folder);
    const std::string reference = solution_with("long long");
    const std::string overflow =
        "// Wrong: a large sum does not fit in 32 bits.\n" + solution_with("unsigned");
    const std::map<std::string, std::string_view> files{
        {".gitattributes", "# Test data is compared byte for byte.\n*.in -text\n*.ans -text\n"},
        {"problem.yaml", description},
        {"statement/en.md", statement},
        {"checker/jury.h", embedded::jury_header()},
        {"checker/checker.cpp", checker},
        {"solutions/reference.cpp", reference},
        {"solutions/overflow.cpp", overflow},
        {"testdata/validator.cpp", validator},
        {"testdata/generator.cpp", generator},
        {"testdata/plan.txt", plan},
        {"testdata/sample/01.in", "3\n1 2 3\n"},
        {"testdata/sample/01.ans", "6\n"},
    };
    std::vector<std::string> names;
    for (const auto& [name, content] : files) {
        if (fs::exists(fs::symlink_status(folder / name))) continue;
        os::write_file(folder / name, content);
        names.push_back(name);
    }
    return names;
}

}  // namespace grader::authoring
