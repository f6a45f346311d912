#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "os/units.h"

namespace grader {

namespace fs = std::filesystem;

namespace os {

/// Owns a file descriptor. Every descriptor made here is closed on exec.
class Descriptor {
public:
    Descriptor() = default;
    /// A negative number gives an empty descriptor.
    explicit Descriptor(int number) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() { close(); }

    static Descriptor open_to_read(const fs::path& path);
    /// Creates the file or empties it.
    static Descriptor open_to_write(const fs::path& path);

    /// A second descriptor for it.
    static Descriptor standard_input();

    /// The same file, even one without a name, opened anew with these flags.
    [[nodiscard]] Descriptor reopened(int flags) const;

    [[nodiscard]] int get() const { return number_; }
    explicit operator bool() const { return number_ >= 0; }
    void close() noexcept;

    /// Returns 0 at the end of the input.
    [[nodiscard]] std::size_t read_some(std::span<char> buffer) const;
    void write_all(std::string_view bytes) const;
    /// Copies the rest of this file, but no more than `most`, and returns how much that was.
    [[nodiscard]] Bytes copy_to(const Descriptor& target, Bytes most) const;
    void copy_to(const Descriptor& target) const;

private:
    int number_ = -1;
};

struct Pipe {
    Descriptor read_end;
    Descriptor write_end;
};

/// Any user may reopen it, so /dev/stdout works for a program that runs under another user id.
Pipe make_pipe();

/// The path by which a process reaches its own descriptor of this number.
std::string descriptor_path(int number);

/// An empty file in memory.
Descriptor memory_file(const char* name);

/// A file in memory that nobody can change any more, open for reading at its start.
Descriptor sealed_copy(const Descriptor& source);
/// Empty where the host forbids running such a file.
Descriptor sealed_executable(std::string_view bytes);

}  // namespace os
}  // namespace grader
