#include "sandbox/supervisor/memory_faults.h"

#include <elf.h>
#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "os/file.h"
#include "sandbox/supervisor/kernel_text.h"

namespace grader::sandbox {

Bytes largest_segment(const fs::path& executable) {
    const os::Descriptor file(open(executable.c_str(), O_RDONLY | O_CLOEXEC));
    Elf64_Ehdr header{};
    if (pread(file.get(), &header, sizeof header, 0) != sizeof header ||
        std::memcmp(&header.e_ident[0], ELFMAG, SELFMAG) != 0 || header.e_ident[EI_CLASS] != ELFCLASS64) {
        return {};
    }
    Bytes largest;
    for (std::size_t index = 0; index < header.e_phnum; ++index) {
        Elf64_Phdr segment{};
        const auto offset = static_cast<off_t>(header.e_phoff + (index * sizeof segment));
        if (pread(file.get(), &segment, sizeof segment, offset) == sizeof segment &&
            segment.p_type == PT_LOAD) {
            largest = std::max(largest, Bytes(segment.p_memsz));
        }
    }
    return largest;
}

bool host_ran_out_of_memory() {
    static std::int64_t last_count = 0;
    const std::int64_t count = number_after(os::try_read_file("/proc/vmstat").value_or(""), "oom_kill ");
    return count != std::exchange(last_count, count);
}

}  // namespace grader::sandbox
