#include "sandbox/supervisor/allow_list.h"

#include <linux/seccomp.h>

#include "os/error.h"
#include "support/property.h"

namespace grader::sandbox {
namespace {

constexpr std::uint32_t own_architecture = 7;

/// Runs the filter as the kernel would. False when it arrives at whatever follows it.
bool allows(const std::vector<sock_filter>& filter, std::uint32_t architecture, std::uint32_t call) {
    std::uint32_t value = 0;
    std::size_t next = 0;
    while (next != filter.size()) {
        const sock_filter step = filter.at(next++);
        if (BPF_CLASS(step.code) == BPF_RET) return step.k == SECCOMP_RET_ALLOW;
        if (BPF_CLASS(step.code) == BPF_LD) {
            value = step.k == offsetof(seccomp_data, arch) ? architecture : call;
        } else {
            const bool holds = BPF_OP(step.code) == BPF_JEQ ? value == step.k : value >= step.k;
            next += holds ? step.jt : step.jf;
        }
    }
    return false;
}

TEST(AllowList, AllowsExactlyItsCallsAndOnlyOnItsArchitecture) {
    testing::for_all([](testing::Random& random) {
        std::set<std::uint32_t> calls;
        for (int count = random.between(0, 120); count > 0; --count)
            calls.insert(static_cast<std::uint32_t>(random.between(0, 200)));
        const std::vector<sock_filter> filter = allow_list(own_architecture, calls);
        constexpr std::uint32_t x32_bit = 0x40000000;
        for (std::uint32_t call = 0; call < 210; ++call) {
            RC_ASSERT(allows(filter, own_architecture, call) == calls.contains(call));
            RC_ASSERT(!allows(filter, own_architecture + 1, call));
            RC_ASSERT(!allows(filter, own_architecture, call | x32_bit));
        }
    });
}

TEST(AllowList, RefusesAListThatNoJumpCouldCross) {
    std::set<std::uint32_t> calls;
    for (std::uint32_t call = 0; call < 300; call += 2) calls.insert(call);
    EXPECT_THROW(allow_list(own_architecture, calls), JudgeError);
}

}  // namespace
}  // namespace grader::sandbox
