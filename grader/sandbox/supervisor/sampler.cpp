#include "sandbox/supervisor/sampler.h"

#include <unistd.h>

#include <algorithm>

#include "os/file.h"
#include "os/text.h"
#include "sandbox/supervisor/kernel_text.h"

namespace grader::sandbox {
namespace {

/// Until the lesser processes hold this much, the largest one speaks for all.
constexpr Bytes worth_adding_up = mib(16);

/// The fields of a stat file after the command's name, which may hold any character.
class Stat {
public:
    explicit Stat(const fs::path& folder) {
        const std::string text = os::try_read_file(folder / "stat").value_or("");
        fields_ = os::split(std::string_view(text).substr(text.rfind(')') + 1));
        fields_.resize(20);
    }

    [[nodiscard]] const std::string& state() const { return fields_[0]; }
    [[nodiscard]] const std::string& start_time() const { return fields_[19]; }
    [[nodiscard]] Duration own_cpu() const { return ticks(11) + ticks(12); }
    [[nodiscard]] Duration reaped_cpu() const { return ticks(13) + ticks(14); }

private:
    [[nodiscard]] Duration ticks(std::size_t field) const {
        return Duration(std::chrono::seconds(os::parse_integer(fields_[field]).value_or(0))) /
               sysconf(_SC_CLK_TCK);
    }

    std::vector<std::string> fields_;
};

Bytes kib_after(std::string_view text, std::string_view label) {
    return kib(static_cast<std::uint64_t>(number_after(text, label)));
}

bool is_runnable(const Descendant& process) {
    return std::ranges::any_of(process.threads,
                               [](const fs::path& thread) { return Stat(thread).state() == "R"; });
}

}  // namespace

void Sampler::sample(Duration since_last_sample, Duration reaped_cpu) {
    const std::vector<Descendant> processes = list_descendants();
    if (std::ranges::any_of(processes, is_runnable)) runnable_ += since_last_sample;
    sample_cpu(processes, reaped_cpu);
    sample_memory(processes);
}

void Sampler::sample_cpu(const std::vector<Descendant>& processes, Duration reaped_cpu) {
    Duration accounted = reaped_cpu;
    std::map<std::string, Duration> seen_before = std::exchange(cpu_by_process_, {});
    for (const Descendant& process : processes) {
        const Stat stat("/proc/" + std::to_string(process.id));
        accounted += stat.own_cpu() + stat.reaped_cpu();
        // The kernel drops the time of a child whose parent ignores SIGCHLD, so it is remembered here.
        const std::string name = std::to_string(process.id) + "@" + stat.start_time();
        cpu_by_process_[name] = std::max(stat.own_cpu(), seen_before[name]);
        cpu_of_all_seen_ += cpu_by_process_[name] - seen_before[name];
    }
    cpu_ = std::max({cpu_, accounted, cpu_of_all_seen_});
}

void Sampler::sample_memory(const std::vector<Descendant>& processes) {
    std::vector<std::pair<fs::path, Bytes>> residents;
    Bytes sum;
    Bytes largest;
    for (const Descendant& process : processes) {
        // A first thread that has exited shows no memory, while the others run on.
        for (const fs::path& thread : process.threads) {
            const std::string status = os::try_read_file(thread / "status").value_or("");
            const Bytes resident = kib_after(status, "VmRSS:") + kib_after(status, "VmSwap:");
            if (resident == Bytes()) continue;
            memory_ = std::max({memory_, resident, kib_after(status, "VmHWM:")});
            residents.emplace_back(thread, resident);
            sum += resident;
            largest = std::max(largest, resident);
            break;
        }
    }
    Bytes total;
    if (sum > memory_ && (sum - largest > worth_adding_up || sum > memory_limit_)) {
        // Pages shared after a fork count once.
        for (const auto& [thread, resident] : residents) {
            const std::string shares = os::try_read_file(thread / "smaps_rollup").value_or("");
            const bool is_hidden = shares.empty() && errno == EACCES;
            total += is_hidden ? resident : kib_after(shares, "Pss:") + kib_after(shares, "SwapPss:");
        }
    }
    // Twice in a row, because a fork or exit between two readings can count the same pages twice.
    memory_ = std::max(memory_, std::min(total, last_total_));
    last_total_ = total;
}

bool any_thread_is_busy() {
    for (const Descendant& process : list_descendants()) {
        for (const fs::path& thread : process.threads) {
            const std::string state = Stat(thread).state();
            if (state == "R" || state == "D") return true;
            const std::string wait = os::try_read_file(thread / "wchan").value_or("");
            if (wait.find("sleep") != std::string::npos || wait.find("pipe_write") != std::string::npos)
                return true;
        }
    }
    return false;
}

}  // namespace grader::sandbox
