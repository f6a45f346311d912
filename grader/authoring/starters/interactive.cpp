#include "authoring/starters/starters.h"

namespace grader::authoring {

StarterFiles interactive_starter() {
    return {
        {"problem.yaml", R"~(format: 1
name: Guess
statement: statement/en.md
limits: {time: 1s, memory: 256MiB}

interactor: checker/interactor.cpp  # It reads a test's input, which a solution never sees.
validator: testdata/validator.cpp
plan: testdata/plan.txt
samples: testdata/sample            # The statement shows 01.interaction.

subtasks:
  - name: small
    points: 30
    tests: testdata/small
    constraints: {max_x: 30}        # The validator gets this as an argument.
  - name: large
    points: 70
    tests: testdata/large
    includes: [small]
    constraints: {max_x: 1000000000}

solutions:
  - {file: solutions/reference.cpp, reference: true, score: 100}
  - {file: solutions/one_by_one.cpp, score: 30, expect: {large: WA}}
)~"},
        {"statement/en.md", R"~(# Guess

The jury has chosen an integer $x$ from $1$ to $10^9$. Find it in at most $30$ guesses.

## Interaction

Print a guess from $1$ to $10^9$ on a line of its own, and flush the output. Then read the reply:

- `higher` if $x$ is greater than your guess;
- `lower` if $x$ is less than your guess;
- `correct` if it is $x$. Your program must then end.

## Subtasks

| Subtask | Points | Constraints |
|---|---|---|
| small | 30 | $x \le 30$ |
| large | 70 | $x \le 10^9$ |
)~"},
        {"checker/interactor.cpp", R"~(#include "jury.h"

int main(int argc, char** argv) {
    jury::Interactor interactor(argc, argv);
    const auto x = interactor.input.read_int("x");
    for (int guesses = 1; guesses <= 30; ++guesses) {
        const auto guess = interactor.contestant.read_int(1, 1000000000, "a guess");
        if (guess == x) {
            interactor.send("correct");
            interactor.contestant.expect_end();
            jury::accept("found in ", guesses, " guesses");
        }
        interactor.send(guess < x ? "higher" : "lower");
    }
    jury::wrong_answer("not found in 30 guesses");
}
)~"},
        {"solutions/reference.cpp", R"~(#include <cstdio>

int main() {
    int low = 1;
    int high = 1000000000;
    while (true) {
        const int guess = low + (high - low) / 2;
        std::printf("%d\n", guess);
        std::fflush(stdout);
        char reply[16] = "";
        if (std::scanf("%15s", reply) != 1 || reply[0] == 'c') return 0;
        if (reply[0] == 'h') low = guess + 1;
        if (reply[0] == 'l') high = guess - 1;
    }
}
)~"},
        {"solutions/one_by_one.cpp", R"~(// Wrong: it runs out of guesses when x is more than 30.
#include <cstdio>

int main() {
    for (int guess = 1;; ++guess) {
        std::printf("%d\n", guess);
        std::fflush(stdout);
        char reply[16] = "";
        if (std::scanf("%15s", reply) != 1 || reply[0] == 'c') return 0;
    }
}
)~"},
        {"testdata/validator.cpp", one_number_validator("x", 1000000000)},
        {"testdata/generator.cpp", one_number_generator()},
        {"testdata/plan.txt", secret_number_plan()},
        {"testdata/sample/01.in", "7\n"},
        {"testdata/sample/01.ans", ""},
        {"testdata/sample/01.interaction", ">5\n<higher\n>9\n<lower\n>7\n<correct\n"},
    };
}

}  // namespace grader::authoring
