#pragma once

#include "queue/client.h"
#include "queue/lanes.h"
#include "queue/messages.h"
#include "queue/outbox.h"

namespace grader::queue {

/// A submission on its way through the queue.
struct Order {
    const Entry* entry = nullptr;
    const judge::Language* language = nullptr;  ///< Null when it is only outputs.
    JobMessage message;                         ///< Without the source's text.
    std::string source_hash;
    bool is_too_large = false;
    std::string id;
    Lane lane;
    bool was_stored = false;  ///< Its result was there before this call.
    bool may_be_finished = true;

    [[nodiscard]] const problem::Problem& problem() const { return *entry->problem; }
    [[nodiscard]] const std::optional<problem::Source>& program() const { return entry->submission.program; }
    [[nodiscard]] std::string key() const { return lane.token() + "." + id; }
};

/// Refuses what judge::grade would, before anything is sent.
std::vector<Order> plan_orders(const std::vector<Entry>& entries, const judge::Languages& languages,
                               const judge::GradeOptions& options, Outbox& outbox);

judge::SubmissionResult never_run(const Order& order, Verdict verdict, const std::string& cause);

/// The judge refuses such a file by its size alone, so it need not be sent.
judge::SubmissionResult too_large(const Order& order);

}  // namespace grader::queue
