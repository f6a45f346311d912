#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "os/descriptor.h"

namespace grader::judge {

/// A file that does not change, known to jobs by the hash of its content. Copies are cheap.
class Blob {
public:
    /// `owner` keeps a temporary or cached file in place for as long as any copy lives.
    explicit Blob(const fs::path& path, std::shared_ptr<const void> owner = {});

    [[nodiscard]] fs::path path() const { return state_->path; }
    /// Computed on first use.
    [[nodiscard]] const std::string& hash() const;
    [[nodiscard]] std::string read(Bytes most = gib(1)) const;

private:
    struct State {
        std::string path;
        std::shared_ptr<const void> owner;
        std::mutex hashing;
        std::string hash;
    };
    std::shared_ptr<State> state_;
};

}  // namespace grader::judge
