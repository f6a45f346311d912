#include "os/channel.h"

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "os/error.h"
#include "os/serialize.h"

namespace grader::os {
namespace {

constexpr std::size_t most_descriptors = 128;

struct Header {
    std::uint32_t kind;
    std::uint32_t size;
};

struct alignas(cmsghdr) ControlBuffer : std::array<char, CMSG_SPACE(sizeof(int) * most_descriptors)> {};

}  // namespace

std::pair<Channel, Channel> Channel::make_pair() {
    std::array<int, 2> ends{};
    check(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "make a socket pair");
    return {Channel(Descriptor(ends[0])), Channel(Descriptor(ends[1]))};
}

bool Channel::send(std::uint32_t kind, std::string_view body, const std::vector<int>& descriptors) const {
    if (descriptors.size() > most_descriptors) throw JudgeError("too many descriptors for one message");
    std::string bytes = encode(Header{kind, static_cast<std::uint32_t>(body.size())}).append(body);
    iovec rest{bytes.data(), bytes.size()};
    msghdr message{.msg_iov = &rest, .msg_iovlen = 1};
    ControlBuffer control{};
    if (!descriptors.empty()) {
        const std::size_t size = descriptors.size() * sizeof(int);
        message.msg_control = control.data();
        message.msg_controllen = CMSG_SPACE(size);
        cmsghdr* rights = CMSG_FIRSTHDR(&message);
        rights->cmsg_level = SOL_SOCKET;
        rights->cmsg_type = SCM_RIGHTS;
        rights->cmsg_len = CMSG_LEN(size);
        std::memcpy(CMSG_DATA(rights), descriptors.data(), size);
    }
    while (rest.iov_len > 0) {
        const ssize_t sent = TEMP_FAILURE_RETRY(sendmsg(socket_.get(), &message, MSG_NOSIGNAL));
        if (sent < 0 && errno == ETOOMANYREFS) throw_errno("pass on descriptors (ulimit -n is too low)");
        if (sent < 0) return false;
        rest = {static_cast<char*>(rest.iov_base) + sent, rest.iov_len - static_cast<std::size_t>(sent)};
        message.msg_controllen = 0;
    }
    return true;
}

std::optional<Channel::Message> Channel::receive() const {
    Header header{};
    iovec target{&header, sizeof header};
    ControlBuffer control{};
    msghdr received{
        .msg_iov = &target, .msg_iovlen = 1, .msg_control = control.data(), .msg_controllen = control.size()};
    if (TEMP_FAILURE_RETRY(recvmsg(socket_.get(), &received, MSG_WAITALL | MSG_CMSG_CLOEXEC)) !=
        sizeof header) {
        return std::nullopt;
    }
    Message message{header.kind, std::string(header.size, '\0'), {}};
    if (const cmsghdr* rights = CMSG_FIRSTHDR(&received)) {
        std::vector<int> numbers((rights->cmsg_len - CMSG_LEN(0)) / sizeof(int));
        std::memcpy(numbers.data(), CMSG_DATA(rights), numbers.size() * sizeof(int));
        for (const int number : numbers) message.descriptors.emplace_back(number);
    }
    if ((received.msg_flags & MSG_CTRUNC) != 0) throw JudgeError("too many open files; raise ulimit -n");
    for (std::size_t filled = 0; filled < header.size;) {
        const ssize_t count =
            TEMP_FAILURE_RETRY(recv(socket_.get(), &message.body[filled], header.size - filled, MSG_WAITALL));
        if (count <= 0) return std::nullopt;
        filled += static_cast<std::size_t>(count);
    }
    return message;
}

bool Channel::next_is(std::uint32_t kind) const {
    Header header{};
    return TEMP_FAILURE_RETRY(recv(socket_.get(), &header, sizeof header, MSG_PEEK | MSG_WAITALL)) ==
               sizeof header &&
           header.kind == kind;
}

void Channel::hang_up() const {
    shutdown(socket_.get(), SHUT_RDWR);
}

}  // namespace grader::os
