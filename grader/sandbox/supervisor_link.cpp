#include "sandbox/supervisor_link.h"

#include "os/error.h"
#include "os/serialize.h"

namespace grader::embedded {
std::string_view supervisor();
}

namespace grader::sandbox {
namespace {

constexpr Duration clean_up_patience = std::chrono::seconds(60);

/// The supervisor's executable travels inside the library, so there is no path to find or to get wrong.
os::Child start_supervisor(os::Channel its_end) {  // NOLINT(*-unnecessary-value-param): closed on return
    static const os::Descriptor executable = os::sealed_executable(embedded::supervisor());
    // As its standard output the file has a number that the child's set-up cannot disturb.
    return {{.arguments = {"grader-sandbox"},
             .folder = "/",
             .inherit_environment = false,
             .program = "/proc/self/fd/1"},
            {.input = its_end.descriptor(), .output = executable.get()}};
}

}  // namespace

SupervisorLink::SupervisorLink(const protocol::Setup& setup)
    : SupervisorLink(setup, os::Channel::make_pair()) {
    // The delegated constructor has finished, so a failure here still runs the destructor.
    protections_ = os::decode<Protections>(receive(protocol::ready));
}

SupervisorLink::SupervisorLink(const protocol::Setup& setup, std::pair<os::Channel, os::Channel> ends)
    : channel_(std::move(ends.first)), process_(start_supervisor(std::move(ends.second))) {
    channel_.send(protocol::setup, os::encode(setup));
}

SupervisorLink::~SupervisorLink() {
    dismiss();
    process_.wait(clean_up_patience);
}

void SupervisorLink::start(protocol::Kind kind, const Request& request, const std::vector<int>& descriptors) {
    visible_ = request.visible;
    if (!channel_.send(kind, os::encode(request), descriptors)) {
        throw JudgeError("the sandbox's supervisor is gone");
    }
}

void SupervisorLink::tell(protocol::Kind kind) const {
    channel_.send(kind, {});
}

Outcome SupervisorLink::finish() {
    return os::decode<Outcome>(receive(protocol::finished));
}

std::string SupervisorLink::receive(protocol::Kind expected) {
    std::optional<os::Channel::Message> message = channel_.receive();
    if (!message) throw JudgeError("the sandbox's supervisor ended unexpectedly");
    if (message->kind != expected) throw JudgeError(message->body);
    return std::move(message->body);
}

}  // namespace grader::sandbox
