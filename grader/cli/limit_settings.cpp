#include "cli/limit_settings.h"

namespace grader::cli {

void LimitSettings::add_to(std::vector<Option>& options) {
    options.push_back({"--time-limit", &time, "TIME", "Replace the problem's time limit, as in 2s or 500ms"});
    options.push_back(
        {"--memory-limit", &memory, "SIZE", "Replace the problem's memory limit, as in 256MiB"});
}

formats::GivenLimits LimitSettings::resolve() const {
    formats::GivenLimits limits;
    if (!time.empty()) limits.time = duration_option("--time-limit", time);
    if (!memory.empty()) limits.memory = bytes_option("--memory-limit", memory);
    return limits;
}

}  // namespace grader::cli
