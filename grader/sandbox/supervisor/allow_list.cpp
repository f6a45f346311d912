#include "sandbox/supervisor/allow_list.h"

#include <linux/seccomp.h>

#include <cstddef>

#include "os/error.h"

namespace grader::sandbox {
namespace {

/// Where ranges start and, one past their last, end. So a call is allowed if it reaches an odd number of
/// these.
using Bounds = std::vector<std::uint32_t>;

Bounds bounds_of(const std::set<std::uint32_t>& calls) {
    Bounds bounds;
    for (const std::uint32_t call : calls) {
        if (!calls.contains(call - 1)) bounds.push_back(call);
        if (!calls.contains(call + 1)) bounds.push_back(call + 1);
    }
    return bounds;
}

std::uint8_t jump_over(std::size_t instructions) {
    if (instructions > UINT8_MAX) throw JudgeError("the list of allowed system calls is too long");
    return static_cast<std::uint8_t>(instructions);
}

/// A binary search among bounds [first, last), with one instruction for each. After the whole search comes
/// the instruction that allows.
void add_search(const Bounds& bounds, std::size_t first, std::size_t last, std::vector<sock_filter>& search) {
    if (first == last) return;
    const std::size_t middle = (first + last) / 2;
    const auto leave = [&](std::size_t reached) { return bounds.size() - search.size() - (reached % 2); };
    search.push_back({.code = BPF_JMP | BPF_JGE | BPF_K,
                      .jt = jump_over(middle + 1 == last ? leave(last) : middle - first),
                      .jf = jump_over(middle == first ? leave(first) : 0),
                      .k = bounds[middle]});
    add_search(bounds, first, middle, search);
    add_search(bounds, middle + 1, last, search);
}

}  // namespace

std::vector<sock_filter> allow_list(std::uint32_t architecture, const std::set<std::uint32_t>& calls) {
    if (calls.empty()) return {};
    const Bounds bounds = bounds_of(calls);
    std::vector<sock_filter> search;
    add_search(bounds, 0, bounds.size(), search);

    std::vector<sock_filter> program{
        {.code = BPF_LD | BPF_W | BPF_ABS, .k = offsetof(seccomp_data, arch)},
        {.code = BPF_JMP | BPF_JEQ | BPF_K, .jf = jump_over(search.size() + 2), .k = architecture},
        {.code = BPF_LD | BPF_W | BPF_ABS, .k = offsetof(seccomp_data, nr)}};
    program.insert(program.end(), search.begin(), search.end());
    program.push_back({.code = BPF_RET | BPF_K, .k = SECCOMP_RET_ALLOW});
    return program;
}

}  // namespace grader::sandbox
