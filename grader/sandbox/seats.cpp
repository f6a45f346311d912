#include "sandbox/seats.h"

#include <sched.h>
#include <sys/resource.h>

#include <algorithm>

#include "os/error.h"
#include "sandbox/group.h"

namespace grader::sandbox {

Seats::Seats() {
    // A program takes up to eight descriptors here. Four full groups are within Linux's usual allowance of
    // pipes.
    constexpr std::size_t full_group = most_contestants + 1;
    rlimit descriptors{};
    getrlimit(RLIMIT_NOFILE, &descriptors);
    free_ = std::clamp<std::size_t>(descriptors.rlim_cur / 12, full_group, 4 * full_group);

    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
    for (int processor = 0; processor < CPU_SETSIZE; ++processor) {
        if (CPU_ISSET(static_cast<std::size_t>(processor), &allowed)) free_processors_.push_back(processor);
    }
}

Seats::Booking::Booking(Seats& seats, std::size_t programs, const std::stop_token& stop)
    : seats_(seats), programs_(programs) {
    std::unique_lock lock(seats.mutex_);
    if (!seats.changed_.wait(lock, stop, [&] { return seats.free_ >= programs; })) throw Cancelled();
    seats.free_ -= programs;
    std::vector<int>& free = seats.free_processors_;
    if (programs != 2 || free.empty()) return;
    // Where the kernel has put this thread is its best guess at a processor that other processes leave free.
    auto chosen = std::ranges::find(free, sched_getcpu());
    if (chosen == free.end()) chosen = free.begin();
    processor_ = *chosen;
    free.erase(chosen);
}

Seats::Booking::~Booking() {
    const std::scoped_lock lock(seats_.mutex_);
    seats_.free_ += programs_;
    if (processor_ >= 0) seats_.free_processors_.push_back(processor_);
    seats_.changed_.notify_all();
}

}  // namespace grader::sandbox
