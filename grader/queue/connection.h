#pragma once

// The part of NATS and JetStream that the queue uses. Only connection.cpp includes nats.h.

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "os/error.h"
#include "queue/endpoint.h"

namespace grader::queue {

/// The server cannot be reached, or cannot do this now. Trying again may help.
class Unavailable : public JudgeError {
public:
    using JudgeError::JudgeError;
};

struct Message {
    std::string subject;
    std::string reply;  ///< Where an answer or acknowledgement goes.
    std::string body;
    std::string status;  ///< Set when this is the server's own notice, such as "404".
    std::chrono::system_clock::time_point stored_at;  ///< For one read from a stream.
    std::uint64_t deliveries = 0;                     ///< For one from a consumer: this one included.
    std::uint64_t waiting_behind = 0;                 ///< For one from a consumer.
};

struct StreamSettings {
    std::string name;
    std::string subjects;
    bool is_work_queue = false;  ///< A message goes when it is acknowledged.
    std::string announce_on;     ///< Where the server says that it has stored a message; may be empty.
    Duration max_age{};
    int replicas = 1;
};

/// Messages that arrive on some subjects, kept until they are asked for.
class Subscription {
public:
    struct State;
    explicit Subscription(std::shared_ptr<State> state) : state_(std::move(state)) {}

    /// Nothing when none has come within `patience`.
    [[nodiscard]] std::optional<Message> next(Duration patience) const;

private:
    std::shared_ptr<State> state_;
};

/// Reconnects by itself. Safe for many threads, and must outlive its subscriptions.
/// Every call can throw Unavailable, or InputError when the server refuses the credentials.
class Connection {
public:
    Connection(const Endpoint& endpoint, const std::string& client_name);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection();

    [[nodiscard]] bool is_connected() const;

    /// At most once: nothing is kept for a server that is away.
    void publish(const std::string& subject, std::string_view body, const std::string& reply = {}) const;
    /// Whether anyone answers a request on the subject.
    [[nodiscard]] bool is_answered(const std::string& subject) const;

    [[nodiscard]] Subscription subscribe(const std::string& subjects) const;
    /// Replies to every request on the subject with `body`, for as long as the subscription lives.
    [[nodiscard]] Subscription answer(const std::string& subject, const std::string& body) const;
    /// A subject that nobody else uses.
    [[nodiscard]] static std::string unique_inbox();

    /// The stream's max_age and replicas; nothing when there is no such stream.
    [[nodiscard]] std::optional<StreamSettings> find_stream(const std::string& name) const;
    /// The stream keeps the latest message of each subject. It is no error if someone else was quicker.
    void add_stream(const StreamSettings& settings) const;
    /// Changes max_age and replicas, and leaves all else as the operator has set it.
    void update_stream(const StreamSettings& settings) const;
    /// Creates or changes a durable pull consumer, which redelivers without end.
    void set_consumer(const std::string& stream, const std::string& name, const std::string& subjects,
                      Duration ack_wait) const;

    /// Both return once a stream holds the message. The second stores nothing, and returns false, if the
    /// subject has a message already.
    void store(const std::string& subject, std::string_view body) const;
    [[nodiscard]] bool store_if_absent(const std::string& subject, std::string_view body) const;
    [[nodiscard]] std::optional<Message> load(const std::string& stream, const std::string& subject) const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace grader::queue
