#pragma once

#include <string>
#include <utility>
#include <vector>

namespace grader::os {

/// Strings as the null-terminated array that execve takes.
class ExecList {
public:
    explicit ExecList(std::vector<std::string> strings) : strings_(std::move(strings)) {
        for (std::string& string : strings_) pointers_.push_back(string.data());
        pointers_.push_back(nullptr);
    }
    ExecList(const ExecList&) = delete;
    ExecList& operator=(const ExecList&) = delete;
    ~ExecList() = default;

    [[nodiscard]] char** get() { return pointers_.data(); }

private:
    std::vector<std::string> strings_;
    std::vector<char*> pointers_;
};

}  // namespace grader::os
