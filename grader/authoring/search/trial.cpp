#include "authoring/search/trial.h"

#include <algorithm>

#include "authoring/search/shrink.h"
#include "authoring/search/templates.h"
#include "os/text.h"

namespace grader::authoring {
namespace {

using Clock = std::chrono::steady_clock;

/// A generator that is given smaller arguments makes a wholly different input, so several seeds are tried.
constexpr int seeds_per_step = 8;
/// Editing costs more than it saves while the generator can still do better, up to about this size.
constexpr std::size_t small_enough_to_edit = 200;

class Reduction {
public:
    Reduction(const Trial& trial, const judge::Program& suspect, Case found, judge::Attempt failure,
              const StressOptions& options)
        : trial_(trial),
          suspect_(suspect),
          best_(std::move(found)),
          failure_(std::move(failure)),
          text_(best_.test.input.read()),
          random_(options.seed, ~std::uint64_t{0}),
          start_(Clock::now()),
          time_(options.shrink_time) {}

    Counterexample run() {
        Counterexample result{.original_lines = os::lines_of(text_).size()};
        Workshop& workshop = trial_.workshop();
        while (best_.recipe && lower_an_argument()) best_.source = best_.recipe->command();
        // Without a validator, an edited input could break the problem's rules unnoticed.
        if (!workshop.validators().empty()) {
            text_ = shrink_text(
                text_,
                [&](const std::string& text) { return take_if_failing(workshop.engine().store(text)); },
                [&] { return has_time(time_); });
        }
        result.input = text_;
        result.answer = best_.test.answer.read();
        if (failure_.output) result.output = failure_.output->read(mib(1));
        result.verdict = failure_.result.verdict;
        result.message = failure_.result.message;
        result.source = best_.source;
        for (const problem::Subtask& subtask : workshop.problem().subtasks) {
            if (!workshop.validators().empty() &&
                !workshop.inspect(best_.test.input, &subtask, Caching::off).objection)
                result.subtasks.push_back(subtask.name);
        }
        return result;
    }

private:
    [[nodiscard]] bool has_time(Duration share) const {
        if (trial_.workshop().stop().stop_requested()) throw Cancelled();
        return Clock::now() - start_ < share;
    }

    bool take_if_failing(const judge::Blob& input) {
        if (trial_.objection(input)) return false;
        const Product answer = trial_.answer(input);
        if (!answer.file) return false;
        const judge::TestCase test = trial_.test_case(input, *answer.file);
        std::optional<judge::Attempt> failure = trial_.failure(suspect_, test);
        if (!failure || failure->result.verdict != failure_.result.verdict) return false;
        best_.test = test;
        failure_ = std::move(*failure);
        return true;
    }

    bool try_arguments(const Arguments& arguments) {
        Recipe recipe = *best_.recipe;
        recipe.arguments = arguments;
        for (int round = 0; round < (has_seed(arguments) ? seeds_per_step : 1) && has_time(time_ / 2);
             ++round) {
            if (round > 0) recipe.arguments = with_fresh_seed(arguments, random_);
            const Product input = trial_.workshop().generate(recipe, Caching::off);
            if (!input.file) return false;
            std::string text = input.file->read();
            if (!is_smaller(text, text_) || !take_if_failing(*input.file)) continue;
            text_ = std::move(text);
            best_.recipe = recipe;
            return true;
        }
        return false;
    }

    bool lower_an_argument() {
        const bool can_edit = !trial_.workshop().validators().empty();
        const Arguments arguments = best_.recipe->arguments;
        for (const int percent : {10, 50, 80, 99}) {
            if (can_edit && percent > 50 && text_.size() < small_enough_to_edit) break;
            for (const NumberArgument& number : number_arguments(arguments)) {
                const auto value =
                    static_cast<std::int64_t>(static_cast<double>(number.value) * percent / 100);
                if (value == 0) continue;
                Arguments lowered = arguments;
                lowered[number.position] = number.prefix + std::to_string(value);
                if (try_arguments(lowered)) return true;
            }
        }
        return false;
    }

    const Trial& trial_;
    const judge::Program& suspect_;
    Case best_;
    judge::Attempt failure_;
    std::string text_;
    Random random_;
    Clock::time_point start_;
    Duration time_;
};

}  // namespace

Trial::Trial(Workshop& workshop, const judge::Program& trusted, const problem::Subtask* subtask)
    : workshop_(workshop), trusted_(trusted) {
    if (subtask != nullptr) {
        subtasks_ = {subtask};
        return;
    }
    // A subtask that another includes allows nothing more than that one does.
    const std::vector<problem::Subtask>& all = workshop.problem().subtasks;
    for (const problem::Subtask& candidate : all) {
        const auto includes_it = [&](const problem::Subtask& other) {
            return std::ranges::count(other.includes, candidate.name) > 0;
        };
        if (std::ranges::none_of(all, includes_it)) subtasks_.insert(subtasks_.begin(), &candidate);
    }
}

std::optional<std::string> Trial::objection(const judge::Blob& input) const {
    std::optional<std::string> first;
    for (const problem::Subtask* subtask : subtasks_) {
        const Inspection inspection = workshop_.inspect(input, subtask, Caching::off);
        if (!inspection.objection) return std::nullopt;
        if (!first) first = inspection.objection;
    }
    return first;
}

Product Trial::answer(const judge::Blob& input) const {
    return workshop_.answer(trusted_, input, Caching::off);
}

judge::TestCase Trial::test_case(const judge::Blob& input, const judge::Blob& answer) const {
    judge::TestCase test{input, answer};
    if (!subtasks_.empty() && !subtasks_.front()->tests.empty()) {
        const problem::Test& model = workshop_.problem().tests[subtasks_.front()->tests.back()];
        test.checker_arguments = model.checker_arguments;
        test.full_points = model.full_points;
    }
    return test;
}

std::optional<judge::Attempt> Trial::failure(const judge::Program& suspect,
                                             const judge::TestCase& test) const {
    judge::Judge& judge = workshop_.judge();
    judge::Attempt attempt = interactor_of(workshop_.problem().task) != nullptr
                                 ? judge.attempt(suspect, test, {}, workshop_.stop())
                                 : judge.produce(suspect, test, {}, workshop_.stop());
    // The trusted solution's own bytes need no checker.
    if (attempt.output && attempt.output->hash() != test.answer.hash()) {
        const judge::Ruling ruling = judge.check(test, *attempt.output, {}, workshop_.stop());
        attempt.result.verdict = ruling.verdict;
        attempt.result.message = ruling.message;
    }
    return attempt.result.verdict == Verdict::AC ? std::nullopt : std::optional(std::move(attempt));
}

Counterexample shrink(const Trial& trial, const judge::Program& suspect, Case found, judge::Attempt failure,
                      const StressOptions& options) {
    return Reduction(trial, suspect, std::move(found), std::move(failure), options).run();
}

}  // namespace grader::authoring
