#include "judge/exec/parallel.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace grader::judge {

void for_each_in_parallel(std::size_t count, int threads, const std::function<void(std::size_t)>& work) {
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    std::size_t failed_at = count;
    std::exception_ptr failure;
    const auto take_numbers = [&] {
        for (std::size_t number = next++; number < count; number = next++) {
            try {
                work(number);
            } catch (...) {
                next = count;
                const std::scoped_lock lock(mutex);
                if (number < failed_at) failure = std::current_exception();
                failed_at = std::min(failed_at, number);
            }
        }
    };
    {
        std::vector<std::jthread> others;
        while (others.size() + 1 < std::min(count, static_cast<std::size_t>(threads)))
            others.emplace_back(take_numbers);
        take_numbers();
    }
    if (failure) std::rethrow_exception(failure);
}

}  // namespace grader::judge
