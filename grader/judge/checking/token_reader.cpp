#include "judge/checking/token_reader.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "os/text.h"

namespace grader::judge {

TokenReader::TokenReader(const fs::path& path)
    : path_(path),
      file_(os::Descriptor::open_to_read(path)),
      buffer_(std::make_unique_for_overwrite<char[]>(capacity)),
      window_(buffer_.get(), 0) {
    if (ahead().starts_with(os::utf8_bom)) advance(os::utf8_bom.size());
}

void TokenReader::refill() {
    std::size_t size = window_.size();
    std::memmove(buffer_.get(), window_.data(), size);
    while (size <= longest_whole_token && !has_read_all_) {
        const std::size_t count = file_.read_some({buffer_.get() + size, capacity - size});
        has_read_all_ = count == 0;
        bytes_read_ += count;
        size += count;
    }
    window_ = {buffer_.get(), size};
}

std::uint64_t TokenReader::line() const {
    const os::Descriptor file = os::Descriptor::open_to_read(path_);
    std::vector<char> buffer(capacity);
    std::uint64_t number = 1;
    for (std::uint64_t left = bytes_read_ - window_.size(); left > 0;) {
        const std::size_t count =
            file.read_some(std::span(buffer).first(std::min<std::uint64_t>(left, capacity)));
        if (count == 0) break;
        number += static_cast<std::uint64_t>(std::ranges::count(std::span(buffer).first(count), '\n'));
        left -= count;
    }
    return number;
}

}  // namespace grader::judge
