#pragma once

#include <string>
#include <vector>

#include "sandbox/isolation.h"
#include "sandbox/request.h"

namespace grader::sandbox {

/// A program's view of the file system: a scratch space to write in, and little else to read.
class Workspace {
public:
    Workspace() = default;
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    virtual ~Workspace() = default;

    /// Makes it ready for a run, with the request's files in the working folder.
    virtual void prepare(const Request& request) = 0;
    /// Shuts the calling process in, in the working folder. Called in the child, before it loses privileges.
    virtual void enter() const = 0;
    /// How much the program has written.
    [[nodiscard]] virtual Bytes used() const = 0;
    /// Throws JudgeError if the host may have failed the program, as by a full disk.
    virtual void vouch() const {}
    /// Forgets all that the run left.
    virtual void clear() = 0;

    /// The working folder, as the supervisor reaches it.
    [[nodiscard]] virtual fs::path folder() const = 0;
    /// The folder for temporary files, as the program reaches it.
    [[nodiscard]] virtual fs::path temporary_folder() const = 0;
    [[nodiscard]] virtual std::vector<Shortfall> shortfalls() const { return {}; }
};

/// More files and folders than this count as too much scratch space.
inline constexpr std::uint64_t most_scratch_entries = 10'000;

}  // namespace grader::sandbox
