#pragma once

// Real servers and workers on loopback, for the queue's tests and benchmarks.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "os/claimed_folder.h"
#include "os/process.h"

namespace grader::testing {

/// Throws, naming `what`, if it does not come about within two minutes.
void wait_until(const std::string& what, const std::function<bool()>& condition);

/// A program in the background, whose output is kept. It is killed with this object.
class Background {
public:
    explicit Background(const os::Command& command);

    [[nodiscard]] std::string output() const;
    [[nodiscard]] std::string errors() const;
    /// Waits until standard error has this text.
    void await(const std::string& text);

    [[nodiscard]] int id() const { return child_.id(); }
    void signal(int number) const { child_.signal(number); }
    /// Waits for its end, and returns its status.
    int finish();
    int stop(int signal);

private:
    os::ClaimedFolder folder_;
    os::Child child_;
};

/// A nats-server with a store of its own, on a free port.
class NatsServer {
public:
    explicit NatsServer(std::vector<std::string> arguments = {"-js"});

    [[nodiscard]] const std::string& address() const { return address_; }
    [[nodiscard]] std::string url() const { return "nats://" + address_; }
    [[nodiscard]] Background& process() { return *process_; }

    void kill();
    /// After kill: on the same port.
    void start();
    void erase_store() const;

private:
    std::vector<std::string> arguments_;
    os::ClaimedFolder store_;
    std::string address_;
    std::optional<Background> process_;
};

}  // namespace grader::testing
