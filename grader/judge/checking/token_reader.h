#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "os/descriptor.h"

namespace grader::judge {

constexpr bool is_space(char character) {
    return character == ' ' || (character >= '\t' && character <= '\r');
}

/// A window that slides over a file.
class TokenReader {
public:
    /// Tokens up to this long are seen whole.
    static constexpr std::size_t longest_whole_token = 4096;

    explicit TokenReader(const fs::path& path);

    /// What lies ahead: more than longest_whole_token, or all that is left.
    std::string_view ahead() {
        if (window_.size() <= longest_whole_token && !has_read_all_) refill();
        return window_;
    }
    void advance(std::size_t count) { window_.remove_prefix(count); }

    /// Returns the number of line breaks passed.
    std::uint64_t skip_space() {
        std::uint64_t breaks = 0;
        while (!ahead().empty() && is_space(window_.front())) {
            breaks += window_.front() == '\n' ? 1U : 0U;
            advance(1);
        }
        return breaks;
    }

    /// The token that starts here, or the first longest_whole_token + 1 bytes of it.
    std::string_view token() {
        const std::string_view text = ahead().substr(0, longest_whole_token + 1);
        std::size_t length = 0;
        while (length < text.size() && !is_space(text[length])) ++length;
        return text.substr(0, length);
    }

    /// Reads the file again, which is cheaper than counting lines that nobody may ask about.
    [[nodiscard]] std::uint64_t line() const;

private:
    void refill();

    static constexpr std::size_t capacity = std::size_t{64} * 1024;
    fs::path path_;
    os::Descriptor file_;
    std::unique_ptr<char[]> buffer_;
    std::string_view window_;
    std::uint64_t bytes_read_ = 0;
    bool has_read_all_ = false;
};

}  // namespace grader::judge
