#include "os/utf16.h"

#include <utility>

namespace grader::os {
namespace {

void append_utf8(std::string& text, char32_t code) {
    if (code < 0x80) {
        text += static_cast<char>(code);
        return;
    }
    unsigned tails = 1U + (code >= 0x800 ? 1U : 0U) + (code >= 0x10000 ? 1U : 0U);
    text += static_cast<char>((0xFF80U >> tails) | (code >> (6 * tails)));
    while (tails-- > 0) text += static_cast<char>(0x80U | ((code >> (6 * tails)) & 0x3FU));
}

}  // namespace

std::string Utf16Decoder::decode(std::string_view bytes) {
    std::string text;
    is_valid_ = is_valid_ && bytes.size() % 2 == 0;
    for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
        const auto byte = [&](std::size_t offset) {
            return char32_t{static_cast<unsigned char>(bytes[at + offset])};
        };
        const char32_t unit = byte(low_byte_) | (byte(1 - low_byte_) << 8U);
        const char32_t earlier = std::exchange(first_half_, 0);
        const bool is_second_half = (unit & 0xFC00U) == 0xDC00U;
        is_valid_ = is_valid_ && is_second_half == (earlier != 0);
        if (is_second_half && earlier != 0) {
            append_utf8(text, 0x10000U + ((earlier & 0x3FFU) << 10U) + (unit & 0x3FFU));
            continue;
        }
        if (earlier != 0) append_utf8(text, earlier);
        if ((unit & 0xFC00U) == 0xD800U) {
            first_half_ = unit;
        } else {
            append_utf8(text, unit);
        }
    }
    return text;
}

}  // namespace grader::os
