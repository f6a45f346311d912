#include "os/terminal.h"

#include <sys/ioctl.h>

namespace grader::os {

std::optional<std::size_t> terminal_width(std::FILE* stream) {
    winsize size{};
    if (ioctl(fileno(stream), TIOCGWINSZ, &size) != 0) return std::nullopt;
    return size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace grader::os
