#pragma once

#include <string>
#include <string_view>

namespace grader::os {

enum class ByteOrder { little, big };

/// Turns UTF-16 into UTF-8, in blocks of an even size. Half a pair of surrogates becomes invalid UTF-8.
class Utf16Decoder {
public:
    explicit Utf16Decoder(ByteOrder order) : low_byte_(order == ByteOrder::little ? 0 : 1) {}

    std::string decode(std::string_view bytes);

    /// Whether all the blocks so far make a whole text.
    [[nodiscard]] bool is_valid() const { return is_valid_ && first_half_ == 0; }

private:
    std::size_t low_byte_;
    char32_t first_half_ = 0;
    bool is_valid_ = true;
};

}  // namespace grader::os
