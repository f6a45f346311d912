#include "support/services.h"

#include <csignal>
#include <stdexcept>
#include <thread>

#include "os/file.h"

namespace grader::testing {
namespace {

constexpr Duration patience = std::chrono::minutes(2);

os::Child start_in(const fs::path& folder, const os::Command& command) {
    const os::Descriptor output = os::Descriptor::open_to_write(folder / "output");
    const os::Descriptor errors = os::Descriptor::open_to_write(folder / "errors");
    return {command, {.output = output.get(), .errors = errors.get()}};
}

/// Debian installs it in /usr/sbin, which is not on every user's PATH.
fs::path server_executable() {
    for (const char* name : {"nats-server", "/usr/sbin/nats-server"}) {
        if (const std::optional<fs::path> path = os::find_executable(name)) return *path;
    }
    throw std::runtime_error("nats-server is not installed (apt-get install nats-server)");
}

}  // namespace

void wait_until(const std::string& what, const std::function<bool()>& condition) {
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline)
            throw std::runtime_error("waited in vain for " + what);
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
}

Background::Background(const os::Command& command) : child_(start_in(folder_.path(), command)) {}

std::string Background::output() const {
    return os::read_file(folder_.path() / "output");
}

std::string Background::errors() const {
    return os::read_file(folder_.path() / "errors");
}

void Background::await(const std::string& text) {
    wait_until("'" + text + "'", [&] {
        const bool has_ended = child_.wait(Duration()).has_value();
        if (errors().find(text) != std::string::npos) return true;
        if (has_ended) throw std::runtime_error("it ended without saying '" + text + "':\n" + errors());
        return false;
    });
}

int Background::finish() {
    const std::optional<int> status = child_.wait(patience);
    if (!status) throw std::runtime_error("it did not end:\n" + errors());
    return *status;
}

int Background::stop(int signal) {
    child_.signal(signal);
    return finish();
}

NatsServer::NatsServer(std::vector<std::string> arguments) : arguments_(std::move(arguments)) {
    start();
}

void NatsServer::kill() {
    process_->stop(SIGKILL);
}

void NatsServer::start() {
    const std::string any_port = "-1";
    const std::string port = address_.empty() ? any_port : address_.substr(address_.find(':') + 1);
    os::Command command{
        .arguments = {server_executable(), "-a", "127.0.0.1", "-p", port, "-sd", store_.path()}};
    command.arguments.insert(command.arguments.end(), arguments_.begin(), arguments_.end());
    process_.emplace(command).await("Server is ready");
    const std::string announcement = "Listening for client connections on ";
    const std::string log = process_->errors();
    const std::size_t begin = log.find(announcement) + announcement.size();
    address_ = log.substr(begin, log.find('\n', begin) - begin);
}

void NatsServer::erase_store() const {
    os::remove_tree(store_.path() / "jetstream");
}

}  // namespace grader::testing
