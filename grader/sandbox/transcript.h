#pragma once

#include <deque>

#include "sandbox/group.h"

namespace grader::sandbox {

/// Keeps the beginning and the end of a conversation, half of the limit each.
class TranscriptWriter {
public:
    explicit TranscriptWriter(Bytes limit) : half_((limit.count() + 1) / 2), room_at_beginning_(half_) {}

    void add(Utterance said);
    [[nodiscard]] Transcript finish();

private:
    std::size_t half_;
    std::size_t room_at_beginning_;
    std::size_t size_of_end_ = 0;
    std::deque<Utterance> end_;
    Transcript transcript_;
};

}  // namespace grader::sandbox
