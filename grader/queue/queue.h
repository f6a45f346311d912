#pragma once

// How the queue works. JetStream holds four streams, each with one message a subject:
//   files     content by its hash, in chunks: packages, and whatever is too large for a message
//   jobs      a work queue with a consumer for each language; a worker pulls only from those it can run
//   results   written only where there is none, so a job that is graded twice still has one result
//   rejected  malformed messages, set aside
// A worker acknowledges a job after its result is stored. Until then JetStream gives the job to another
// worker whenever heartbeats stop. Progress and announcements only save waiting: any of them may be lost.

#include <atomic>
#include <functional>
#include <mutex>
#include <stop_token>

#include "queue/connection.h"

namespace grader::queue {

/// One of the streams, with the start that all its subjects have.
struct Stream {
    std::string_view name;
    std::string_view prefix;

    [[nodiscard]] std::string subject(std::string_view key) const { return std::string(prefix).append(key); }
};

inline constexpr Stream files_stream{"GRADER_FILES", "grader.v1.files."};
inline constexpr Stream jobs_stream{"GRADER_JOBS", "grader.v1.jobs."};
inline constexpr Stream results_stream{"GRADER_RESULTS", "grader.v1.results."};
inline constexpr Stream rejected_stream{"GRADER_REJECTED", "grader.v1.rejected."};

/// Followed by what follows the prefix of a job that has been stored.
inline constexpr std::string_view announcements_prefix = "grader.v1.queued.";
/// Followed by a job's id.
inline constexpr std::string_view progress_prefix = "grader.v1.progress.";
/// Followed by a language. Its workers answer there.
inline constexpr std::string_view workers_prefix = "grader.v1.workers.";

inline constexpr Duration default_retention = std::chrono::days(7);

/// The most that one message carries. Longer content travels in chunks of this size.
inline constexpr Bytes chunk_size = kib(512);

struct QueueOptions {
    Endpoint endpoint;
    /// How long to bear with a server that is away; for a client, also with having no worker.
    Duration patience = std::chrono::seconds(30);
    /// Between looks for what should have been announced.
    Duration poll_interval = std::chrono::seconds(1);
    /// When given, these are applied to streams that exist already too.
    std::optional<Duration> retention;
    std::optional<int> replicas;
    /// Told, from any thread, what an operator should know.
    std::function<void(const std::string&)> on_note;
};

/// A connection on which the streams exist, and whose calls outlast an outage: they throw Unavailable only
/// when patience runs out, and Cancelled on request. Safe for many threads.
class Queue {
public:
    Queue(QueueOptions options, const std::string& client_name, std::stop_token stop);

    [[nodiscard]] const QueueOptions& options() const { return options_; }
    [[nodiscard]] const Connection& connection() const { return *connection_; }
    /// How long files are kept; zero for no end.
    [[nodiscard]] Duration file_retention() const { return file_retention_; }

    void store(const Stream& stream, std::string_view key, std::string_view body);
    bool store_if_absent(const Stream& stream, std::string_view key, std::string_view body);
    std::optional<Message> load(const Stream& stream, std::string_view key);

    /// Publishes if the server is there, for what may be lost.
    void tell(const std::string& subject, std::string_view body) const;

    /// Keeps a malformed message with the reason, and reports it.
    void set_aside(const Message& message, const std::string& reason);

    void note(const std::string& text) const;

    /// Repeats `action` for as long as it throws Unavailable.
    void persist(const std::function<void()>& action);

    /// For callers that do their own retrying. An outage is reported once, however many notice it.
    void report_outage(const Unavailable& error);
    void report_recovery();
    /// A server that has lost its store comes back without them.
    void create_missing_streams();

private:
    void connect(const std::string& client_name);
    void prepare_streams(bool may_change);

    QueueOptions options_;
    std::stop_token stop_;
    std::optional<Connection> connection_;
    std::atomic<Duration> file_retention_{};
    std::atomic<bool> is_in_outage_ = false;
};

/// Returns false at once if a stop is requested.
bool pause(Duration duration, const std::stop_token& stop);

/// A language's id as one token of a subject.
std::string subject_token(std::string_view language);

}  // namespace grader::queue
