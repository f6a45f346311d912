#include "os/descriptor.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <vector>

#include "os/error.h"

namespace grader::os {
namespace {

// Linux 6.3 and later may demand one of these flags, and earlier ones refuse them.
constexpr unsigned never_executable = 0x08;  // MFD_NOEXEC_SEAL
constexpr unsigned executable = 0x10;        // MFD_EXEC

Descriptor try_memory_file(const char* name, unsigned use) {
    constexpr unsigned flags = MFD_CLOEXEC | MFD_ALLOW_SEALING;
    const int number = memfd_create(name, flags | use);
    return Descriptor(number < 0 && errno == EINVAL ? memfd_create(name, flags) : number);
}

Descriptor seal(const Descriptor& file) {
    // The kernel gives up after a short wait of its own if one of its threads still holds a page.
    constexpr int most_attempts = 10;
    int result = 0;
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
        result = fcntl(file.get(), F_ADD_SEALS, F_SEAL_WRITE | F_SEAL_GROW | F_SEAL_SHRINK | F_SEAL_SEAL);
        if (result == 0 || errno != EBUSY) break;
    }
    check(result, "seal a file in memory");
    // Older kernels refuse a shared mapping of a sealed file through a descriptor that could write.
    return file.reopened(O_RDONLY);
}

}  // namespace

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
    if (this != &other) {
        close();
        number_ = std::exchange(other.number_, -1);
    }
    return *this;
}

Descriptor Descriptor::open_to_read(const fs::path& path) {
    return Descriptor(check(open(path.c_str(), O_RDONLY | O_CLOEXEC), "read", path.native()));
}

Descriptor Descriptor::open_to_write(const fs::path& path) {
    return Descriptor(
        check(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), "write", path.native()));
}

Descriptor Descriptor::standard_input() {
    return Descriptor(check(fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 3), "read standard input"));
}

Descriptor Descriptor::reopened(int flags) const {
    return Descriptor(check(open(descriptor_path(number_).c_str(), flags | O_CLOEXEC), "reopen a file"));
}

void Descriptor::close() noexcept {
    if (number_ >= 0) ::close(std::exchange(number_, -1));
}

std::size_t Descriptor::read_some(std::span<char> buffer) const {
    return static_cast<std::size_t>(
        check(TEMP_FAILURE_RETRY(read(number_, buffer.data(), buffer.size())), "read a file"));
}

void Descriptor::write_all(std::string_view bytes) const {
    while (!bytes.empty()) {
        const ssize_t written =
            check(TEMP_FAILURE_RETRY(write(number_, bytes.data(), bytes.size())), "write a file");
        bytes.remove_prefix(static_cast<std::size_t>(written));
    }
}

Bytes Descriptor::copy_to(const Descriptor& target, Bytes most) const {
    Bytes copied;
    std::vector<char> buffer;  // Only for what sendfile cannot serve, such as pipes and terminals.
    while (copied < most) {
        const std::size_t wanted = std::min(most - copied, mib(256)).count();
        ssize_t count = 0;
        if (buffer.empty()) {
            count = TEMP_FAILURE_RETRY(sendfile(target.number_, number_, nullptr, wanted));
            if (count < 0 && (errno == EINVAL || errno == ENOSYS)) buffer.resize(kib(64).count());
        }
        if (!buffer.empty()) {
            const std::size_t size = read_some(std::span(buffer).first(std::min(wanted, buffer.size())));
            target.write_all({buffer.data(), size});
            count = static_cast<ssize_t>(size);
        }
        if (check(count, "copy a file") == 0) break;
        copied += Bytes(static_cast<std::uint64_t>(count));
    }
    return copied;
}

void Descriptor::copy_to(const Descriptor& target) const {
    [[maybe_unused]] const Bytes copied = copy_to(target, Bytes(UINT64_MAX));
}

Pipe make_pipe() {
    std::array<int, 2> ends{};
    check(pipe2(ends.data(), O_CLOEXEC), "make a pipe");
    Pipe pipe{Descriptor(ends[0]), Descriptor(ends[1])};
    check(fchmod(ends[0], 0666), "share a pipe");
    return pipe;
}

std::string descriptor_path(int number) {
    return "/proc/self/fd/" + std::to_string(number);
}

Descriptor memory_file(const char* name) {
    Descriptor file = try_memory_file(name, never_executable);
    if (!file) throw_errno("make a file in memory");
    return file;
}

Descriptor sealed_copy(const Descriptor& source) {
    const Descriptor copy = memory_file("input");
    source.copy_to(copy);
    return seal(copy);
}

Descriptor sealed_executable(std::string_view bytes) {
    const Descriptor file = try_memory_file("grader-supervisor", executable);
    if (!file) return {};
    file.write_all(bytes);
    return seal(file);
}

}  // namespace grader::os
