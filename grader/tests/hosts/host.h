#pragma once

// One suite of verdicts and containment, run as on each kind of host.

#include <gmock/gmock.h>

#include "support/support.h"

namespace grader::testing {

struct HostKind {
    std::string name;
    bool ordinary_user = false;
    bool denies_namespaces = false;
};

inline void PrintTo(const HostKind& host, std::ostream* stream) {
    *stream << host.name;
}

/// What the grader said of one test.
struct Seen {
    std::string verdict;
    std::string message;
    double cpu_ms = 0;
    double wall_ms = 0;
    double memory_mib = 0;
};

inline void PrintTo(const Seen& seen, std::ostream* stream) {
    *stream << seen.verdict << ": " << seen.message;
}

class OnHost : public ::testing::TestWithParam<HostKind> {
protected:
    void SetUp() override;

    /// The real command as this kind of host would run it, with further settings for as-host.
    os::Command command(const std::vector<std::string>& arguments,
                        const std::vector<std::string>& settings = {});
    os::Command as_host(const std::vector<std::string>& words, const std::vector<std::string>& settings = {});
    os::Finished grader(const std::vector<std::string>& arguments) {
        return os::run_command(command(arguments));
    }

    /// A package with one test and one subtask for each input; every answer is "ok".
    void write_package(const std::vector<std::string>& inputs, const std::string& limits = roomy,
                       const std::string& more_yaml = "");
    /// Grades with one job, so the tests follow one another in one sandbox.
    std::vector<Seen> grade(const std::string& submission = "probe.c",
                            const std::vector<std::string>& options = {});

    /// Grades a probe.c that does each of these, and expects the verdict beside it.
    void expect_verdicts(const std::vector<std::pair<std::string, std::string>>& cases,
                         const std::string& limits = roomy);

    /// Has programs/probe.c do this, then checks that the next run is normal.
    Seen probe(const std::string& input, const std::string& limits = roomy);
    Seen run_c(const std::string& source, const std::string& limits = roomy);

    /// Makes the folder the ordinary user's, if the host has one.
    void hand_over(const fs::path& path) const;

    /// Time enough for an emulated machine.
    static constexpr const char* roomy = "time: 30s, memory: 256MiB";

    Folder folder_;
    fs::path cache_home_;
    std::string isolation_;

private:
    fs::path executable_;
};

inline const auto all_hosts = ::testing::Values(HostKind{"as_it_is"}, HostKind{"ordinary_user", true},
                                                HostKind{"root_without_namespaces", false, true},
                                                HostKind{"user_without_namespaces", true, true});

inline const auto both_levels =
    ::testing::Values(HostKind{"as_it_is"}, HostKind{"root_without_namespaces", false, true});

/// The host's processes of this name that are still alive.
std::vector<int> processes_named(const std::string& name);

/// Waits, for half a minute at most, until it holds.
bool eventually(const std::function<bool()>& holds);

}  // namespace grader::testing

#define EXPECT_VERDICT(seen, expected) \
    EXPECT_THAT(seen, ::testing::Field("verdict", &Seen::verdict, expected))
