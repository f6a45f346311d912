#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "os/descriptor.h"

namespace grader::os {

/// One end of a connection between two processes that carries whole messages and descriptors.
class Channel {
public:
    struct Message {
        std::uint32_t kind = 0;
        std::string body;
        std::vector<Descriptor> descriptors;
    };

    explicit Channel(Descriptor socket) : socket_(std::move(socket)) {}
    static std::pair<Channel, Channel> make_pair();

    /// False when the other end is gone.
    bool send(std::uint32_t kind, std::string_view body, const std::vector<int>& descriptors = {}) const;

    /// Waits for a message; nothing when the other end is gone.
    [[nodiscard]] std::optional<Message> receive() const;

    /// Waits for a message, and leaves it to be received. False also when the other end is gone.
    [[nodiscard]] bool next_is(std::uint32_t kind) const;

    /// The other end sees the connection end, even if a forked copy of this one exists.
    void hang_up() const;

    [[nodiscard]] int descriptor() const { return socket_.get(); }

private:
    Descriptor socket_;
};

}  // namespace grader::os
