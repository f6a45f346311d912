#pragma once

// What the grader and a supervisor say to each other. Both come from one build, so there is no version.

#include <cstdint>

#include "sandbox/isolation.h"

namespace grader::sandbox::protocol {

enum Kind : std::uint32_t {
    // To the supervisor.
    setup,           ///< Setup; answered by ready or failed.
    run,             ///< Request; answered by finished or failed.
    run_contestant,  ///< The same, with the descriptors of a Conversation.
    run_interactor,
    stop,        ///< End the current run, if there is one.
    peer_ended,  ///< The contestant's side of the current conversation is over.
    // To the grader.
    ready,     ///< Protections.
    finished,  ///< Outcome.
    failed,    ///< The reason, as text. The supervisor then exits.
};

/// The order of the descriptors that come with one side of an interactive run.
enum Conversation : std::uint8_t {
    input,
    output,
    busy_time,   ///< An eventfd: the interactor's side adds the microseconds in which it is at work.
    held_input,  ///< The interactor's side only: the writing end of its input, to delay the end of it.
};

struct Setup {
    Isolation isolation = Isolation::none;
    fs::path folder;  ///< Where the supervisor may make a folder of its own.
    std::string cgroup;

    static auto fields(auto& self) { return std::tie(self.isolation, self.folder, self.cgroup); }
};

}  // namespace grader::sandbox::protocol
