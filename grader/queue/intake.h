#pragma once

// A worker's side of the jobs stream: taking jobs, keeping hold of them and giving them up.

#include <list>
#include <mutex>
#include <thread>

#include "queue/queue.h"

namespace grader::queue {

/// A job in hand. Heartbeats keep it from other workers for as long as this object lives.
class Delivery {
public:
    Delivery(const Queue& queue, Message message, std::string language, Duration heartbeat_interval);

    [[nodiscard]] const Message& message() const { return message_; }
    [[nodiscard]] const std::string& language() const { return language_; }
    /// As the sender wrote it: it may not be a valid one.
    [[nodiscard]] std::string id() const;

    /// Removes the job from the queue. If this gets lost, the next worker finds the result and does it.
    void acknowledge();
    /// Offers it to any worker again.
    void give_back(Duration delay);

private:
    void end_with(std::string_view word);

    const Queue& queue_;
    Message message_;
    std::string language_;
    std::jthread heart_;
};

/// Takes one job at a time, only when asked, and only in the given languages, which take turns.
/// An idle worker has no standing request: with one for each language it could be sent several jobs at once.
class Intake {
public:
    Intake(Queue& queue, const std::vector<std::string>& languages, Duration ack_wait);

    /// Waits for a job through any outage; null when a stop is requested. Threads are served one by one.
    std::unique_ptr<Delivery> next(const std::stop_token& stop);

private:
    struct Lane {
        std::string language;
        std::string token;
        bool may_have_work = true;
        bool was_announced = false;
    };

    void create_consumers() const;
    void read_announcements(Duration patience);
    std::optional<Message> take();
    std::optional<Message> pull(const Lane& lane, Duration wait);

    Queue& queue_;
    Duration ack_wait_;
    std::list<Lane> lanes_;  ///< The next to be served first.
    std::string inbox_name_;
    Subscription inbox_;
    Subscription announcements_;
    std::uint64_t pulls_ = 0;
    std::chrono::steady_clock::time_point last_poll_;
    std::mutex mutex_;
};

}  // namespace grader::queue
