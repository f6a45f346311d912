#include "queue/intake.h"

#include <fmt/core.h>

#include <algorithm>

namespace grader::queue {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono::nanoseconds;

/// An announcement can outrun the consumer's own knowledge of the job by this much.
constexpr Duration announcement_lead = std::chrono::milliseconds(20);
constexpr Duration pull_patience = std::chrono::seconds(5);
constexpr Duration stop_check_interval = std::chrono::milliseconds(100);
constexpr Duration longest_heartbeat_interval = std::chrono::seconds(5);
constexpr int heartbeats_per_ack_wait = 4;

/// The token that follows the prefix.
std::string_view lane_of(std::string_view subject, std::string_view prefix) {
    subject.remove_prefix(std::min(prefix.size(), subject.size()));
    return subject.substr(0, subject.find('.'));
}

}  // namespace

Delivery::Delivery(const Queue& queue, Message message, std::string language, Duration heartbeat_interval)
    : queue_(queue),
      message_(std::move(message)),
      language_(std::move(language)),
      heart_([this, heartbeat_interval](const std::stop_token& stop) {
          while (pause(heartbeat_interval, stop)) queue_.tell(message_.reply, "+WPI");
      }) {}

std::string Delivery::id() const {
    const std::size_t dot = message_.subject.find('.', jobs_stream.prefix.size());
    return dot == std::string::npos ? "" : message_.subject.substr(dot + 1);
}

void Delivery::acknowledge() {
    end_with("+ACK");
}

void Delivery::give_back(Duration delay) {
    end_with(delay == Duration() ? "-NAK"
                                 : fmt::format(R"(-NAK {{"delay": {}}})", nanoseconds(delay).count()));
}

void Delivery::end_with(std::string_view word) {
    // A later heartbeat would undo the delay.
    heart_ = {};
    queue_.tell(message_.reply, word);
}

Intake::Intake(Queue& queue, const std::vector<std::string>& languages, Duration ack_wait)
    : queue_(queue),
      ack_wait_(ack_wait),
      inbox_name_(Connection::unique_inbox()),
      inbox_(queue.connection().subscribe(inbox_name_ + ".*")),
      announcements_(queue.connection().subscribe(std::string(announcements_prefix) + ">")) {
    for (const std::string& language : languages) lanes_.push_back({language, subject_token(language)});
    queue_.persist([&] { create_consumers(); });
}

void Intake::create_consumers() const {
    for (const Lane& lane : lanes_) {
        queue_.connection().set_consumer(std::string(jobs_stream.name), lane.token,
                                         jobs_stream.subject(lane.token + ".>"), ack_wait_);
    }
}

std::unique_ptr<Delivery> Intake::next(const std::stop_token& stop) {
    const std::scoped_lock lock(mutex_);
    for (bool has_failed = false; !stop.stop_requested();) {
        try {
            if (has_failed) {
                queue_.create_missing_streams();
                create_consumers();
            }
            std::optional<Message> job = take();
            if (std::exchange(has_failed, false)) queue_.report_recovery();
            if (!job) {
                read_announcements(std::min(stop_check_interval, queue_.options().poll_interval));
                continue;
            }
            // One that answers an earlier pull, late, can be in any of the languages.
            const auto lane =
                std::ranges::find(lanes_, lane_of(job->subject, jobs_stream.prefix), &Lane::token);
            if (lane == lanes_.end()) continue;
            lanes_.splice(lanes_.end(), lanes_, lane);
            return std::make_unique<Delivery>(
                queue_, std::move(*job), lane->language,
                std::min(ack_wait_ / heartbeats_per_ack_wait, longest_heartbeat_interval));
        } catch (const Unavailable& error) {
            has_failed = true;
            queue_.report_outage(error);
            pause(stop_check_interval, stop);
        }
    }
    return nullptr;
}

void Intake::read_announcements(Duration patience) {
    while (const std::optional<Message> notice = announcements_.next(std::exchange(patience, {}))) {
        const auto lane =
            std::ranges::find(lanes_, lane_of(notice->subject, announcements_prefix), &Lane::token);
        if (lane != lanes_.end()) lane->may_have_work = lane->was_announced = true;
    }
}

std::optional<Message> Intake::take() {
    read_announcements({});
    // Nobody announces a job that is up for redelivery.
    if (Clock::now() - last_poll_ >= queue_.options().poll_interval) {
        last_poll_ = Clock::now();
        for (Lane& lane : lanes_) lane.may_have_work = true;
    }
    for (Lane& lane : lanes_) {
        if (!lane.may_have_work) continue;
        if (std::optional<Message> job = pull(lane, {})) {
            lane.was_announced = false;
            return job;
        }
        lane.may_have_work = false;
    }
    for (Lane& lane : lanes_) {
        if (!std::exchange(lane.was_announced, false)) continue;
        if (std::optional<Message> job = pull(lane, announcement_lead)) {
            lane.may_have_work = true;
            return job;
        }
    }
    return std::nullopt;
}

// The library's own fetch is tied to one consumer, and without a wait it never returns if the server goes.
std::optional<Message> Intake::pull(const Lane& lane, Duration wait) {
    while (std::optional<Message> late = inbox_.next({})) {
        if (late->deliveries > 0) return late;
    }
    const std::string reply = fmt::format("{}.{}", inbox_name_, ++pulls_);
    queue_.connection().publish(
        fmt::format("$JS.API.CONSUMER.MSG.NEXT.{}.{}", jobs_stream.name, lane.token),
        wait == Duration() ? R"({"batch": 1, "no_wait": true})"
                           : fmt::format(R"({{"batch": 1, "expires": {}}})", nanoseconds(wait).count()),
        reply);
    const Clock::time_point deadline = Clock::now() + pull_patience;
    while (Clock::now() < deadline && queue_.connection().is_connected()) {
        std::optional<Message> message = inbox_.next(stop_check_interval);
        if (message && message->deliveries > 0) return message;
        if (!message || message->subject != reply) continue;
        if (message->status == "404" || message->status == "408") return std::nullopt;
        break;
    }
    throw Unavailable("the queue at " + queue_.options().endpoint.name() + " hands out no jobs");
}

}  // namespace grader::queue
