#include "judge/exec/slots.h"

namespace grader::judge {

Slots::Ticket::Ticket(Slots& slots, Company company)
    : slots_(slots), taken_(company == Company::alone ? slots.count_ : 1) {
    std::unique_lock lock(slots_.mutex_);
    // First come, first served, so that a stream of small jobs cannot starve one that must be alone.
    number_ = ++slots_.drawn_;
    slots_.changed_.wait(lock, [&] { return slots_.granted_ + 1 == number_ && slots_.free_ >= taken_; });
    started_in_company_ = slots_.free_ < slots_.count_;
    slots_.free_ -= taken_;
    slots_.granted_ = number_;
    slots_.changed_.notify_all();
}

Slots::Ticket::~Ticket() {
    const std::scoped_lock lock(slots_.mutex_);
    slots_.free_ += taken_;
    slots_.changed_.notify_all();
}

bool Slots::Ticket::had_company() const {
    const std::scoped_lock lock(slots_.mutex_);
    return started_in_company_ || slots_.granted_ != number_;
}

}  // namespace grader::judge
