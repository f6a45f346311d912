#include "support/interaction.h"

#include <fmt/core.h>

namespace grader::testing {
namespace {

constexpr const char* interactor = R"(#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
int main(int count, char** arguments) {
    char name[99], reply[99];
    if (count != 4 || fscanf(fopen(arguments[1], "r"), "%98s", name) != 1) return 3;
    if (!strcmp(name, "busy_jury")) while (clock() < 3 * CLOCKS_PER_SEC) {}
    if (!strcmp(name, "sleepy_jury")) sleep(4);
    if (!strcmp(name, "broken_jury")) return 3;
    puts(name);
    fflush(stdout);
    if (!strcmp(name, "talkative_jury")) for (int i = 0; i < 100000; ++i) puts("more");
    if (scanf("%98s", reply) != 1) return fputs("wrong output format no reply", stderr), 2;
    if (strcmp(reply, "good")) return fputs("wrong answer bad query", stderr), 1;
    if (!strcmp(name, "good_for_half")) return fputs("points 0.5", stderr), 7;
    fputs(name, fopen(arguments[2], "w"));
})";

constexpr const char* contestant = R"(#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
int main(void) {
    char name[99];
    alarm(30);
    if (scanf("%98s", name) != 1) abort();
    if (strstr(name, "good") || (strstr(name, "jury") && !strstr(name, "talkative"))) puts("good");
    if (strstr(name, "bad")) puts("bad");
    fflush(stdout);
    if (strstr(name, "read")) while (getchar() != EOF) {}
    if (strstr(name, "write")) for (int i = 0; i < 100000; ++i) puts("more");
    if (strstr(name, "spin")) while (clock() < 20 * CLOCKS_PER_SEC) {}
    if (strstr(name, "crash")) abort();
})";

}  // namespace

std::map<std::string, std::string> interactive_package(const std::map<std::string, int>& behaviour_counts) {
    std::map<std::string, std::string> files{
        {"problem.yaml",
         "format: 1\nname: Talk\nlimits: {time: 1s, memory: 64MiB}\ninteractor: interactor.c\nsubtasks:\n"},
        {"interactor.c", interactor},
        {"contestant.c", contestant}};
    for (const auto& [name, count] : behaviour_counts) {
        files["problem.yaml"] += fmt::format("  - {{name: {0}, points: 1, tests: {0}}}\n", name);
        for (int index = 0; index < count; ++index) {
            files[fmt::format("{}/{}.in", name, index)] = name + "\n";
            files[fmt::format("{}/{}.ans", name, index)] = "";
        }
    }
    return files;
}

}  // namespace grader::testing
