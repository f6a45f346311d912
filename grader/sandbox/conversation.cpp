#include "sandbox/conversation.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>

#include "os/error.h"
#include "sandbox/supervisor_link.h"

namespace grader::sandbox {
namespace {

/// Waits for the side that still runs, and meanwhile swallows what it writes to the side that has ended.
Outcome finish_alone(SupervisorLink& link, const os::Descriptor& its_output) {
    std::array<pollfd, 2> events{{{link.descriptor(), POLLIN, 0}, {its_output.get(), POLLIN, 0}}};
    os::check(fcntl(its_output.get(), F_SETFL, O_NONBLOCK), "drain a pipe");
    std::vector<char> discarded(kib(64).count());
    while (events[0].revents == 0) {
        os::check(TEMP_FAILURE_RETRY(poll(events.data(), events.size(), -1)), "wait for a program");
        if (events[1].revents != 0 && read(its_output.get(), discarded.data(), discarded.size()) == 0) {
            events[1].fd = -1;
        }
    }
    return link.finish();
}

}  // namespace

ConversationOutcome hold_conversation(Speaker contestant, Speaker interactor,
                                      const std::vector<int>& accepting_codes, const std::stop_token& stop) {
    os::Pipe queries = os::make_pipe();
    os::Pipe replies = os::make_pipe();
    const os::Descriptor busy_time(os::check(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "make an eventfd"));
    interactor.link.start(
        protocol::run_interactor, interactor.request,
        {queries.read_end.get(), replies.write_end.get(), busy_time.get(), queries.write_end.get()});
    contestant.link.start(protocol::run_contestant, contestant.request,
                          {replies.read_end.get(), queries.write_end.get(), busy_time.get()});
    queries.write_end.close();
    replies.write_end.close();
    const std::stop_callback on_stop(stop, [&] {
        contestant.link.tell(protocol::stop);
        interactor.link.tell(protocol::stop);
    });

    std::array<pollfd, 2> ended{
        {{interactor.link.descriptor(), POLLIN, 0}, {contestant.link.descriptor(), POLLIN, 0}}};
    os::check(TEMP_FAILURE_RETRY(poll(ended.data(), ended.size(), -1)), "wait for a program");
    ConversationOutcome outcome;
    if (ended[0].revents != 0) {
        outcome.interactor = interactor.link.finish();
        const Measurements& measured = outcome.interactor.measured;
        if (measured.signal != 0 || std::ranges::count(accepting_codes, measured.exit_code) == 0) {
            contestant.link.tell(protocol::stop);
        }
        outcome.contestant = finish_alone(contestant.link, queries.read_end);
    } else {
        outcome.contestant = contestant.link.finish();
        interactor.link.tell(protocol::peer_ended);
        outcome.interactor = finish_alone(interactor.link, replies.read_end);
    }
    return outcome;
}

}  // namespace grader::sandbox
