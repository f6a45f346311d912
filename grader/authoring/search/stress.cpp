#include "authoring/search/stress.h"

#include <algorithm>
#include <array>
#include <set>

#include "authoring/search/templates.h"
#include "authoring/search/trial.h"
#include "authoring/wording.h"
#include "os/file.h"

namespace grader::authoring {
namespace {

using Clock = std::chrono::steady_clock;

/// Batches start small, so that an early difference is reported early. Their sizes do not depend on --jobs.
constexpr std::size_t first_batch = 4;
constexpr std::size_t largest_batch = 64;
/// After this many draws in a row with nothing new and valid, the generators have no more to give.
constexpr std::size_t most_barren_draws = 300;
/// Keeps the random numbers of large inputs apart from those of small ones.
constexpr std::uint64_t first_large_draw = std::uint64_t{1} << 40U;

struct Draw {
    std::optional<Recipe> recipe;
    std::string source;
    Product input;
    std::optional<std::string> objection;
    Product answer;
};

struct Catch {
    std::size_t number = 0;
    Case found;
    judge::Attempt failure;
};

class Search {
public:
    Search(Workshop& workshop, const judge::Program& trusted, const std::vector<judge::Program>& suspects,
           const StressOptions& options)
        : workshop_(workshop),
          suspects_(suspects),
          options_(options),
          trial_(workshop, trusted, options.subtask),
          plan_(read_plan(workshop.problem())),
          catches_(suspects.size()),
          report_{.against = trusted.name, .seed = options.seed} {
        if (!options.templates.empty()) plan_.templates = options.templates;
    }

    Stress run() {
        workshop_.build_judging_programs();
        if (workshop_.validators().empty())
            report_.notes.emplace_back(
                "the package has no validator, so inputs are taken on trust and never edited");
        deadline_ = Clock::now() + options_.search_time;
        if (plan_.templates.empty() && plan_.tests.empty()) {
            search_own_tests();
        } else {
            search(options_.inputs, most_barren_draws,
                   [&](std::size_t number) { return small_draw(number); });
        }
        if (!plan_.tests.empty()) {
            const std::size_t wanted = report_.inputs + options_.large_inputs;
            search(wanted, plan_.tests.size(), [&](std::size_t number) { return large_draw(number); });
        }
        explain();
        report_.suspects.resize(suspects_.size());
        workshop_.for_each("shrinking", suspects_.size(), [&](std::size_t index) {
            Suspect& suspect = report_.suspects[index];
            suspect.name = suspects_[index].name;
            const std::optional<Catch>& caught = catches_[index];
            if (!caught) return;
            suspect.counterexample =
                shrink(trial_, suspects_[index], caught->found, caught->failure, options_);
            suspect.counterexample->number = caught->number;
        });
        return report_;
    }

private:
    void search_own_tests() {
        report_.notes.emplace_back(
            "the package has no plan, so only its own tests were tried; --generator makes new ones");
        std::vector<const problem::Test*> tests;
        for (const problem::Test& test : workshop_.problem().tests) {
            if (fs::is_regular_file(test.input)) tests.push_back(&test);
        }
        std::ranges::stable_sort(tests, {},
                                 [](const problem::Test* test) { return fs::file_size(test->input); });
        if (tests.empty()) return;
        search(std::min(options_.inputs, tests.size()), tests.size(), [&](std::size_t number) {
            const problem::Test& test = *tests[number % tests.size()];
            return Draw{.source = test.name, .input = {judge::Blob(test.input)}};
        });
    }

    Draw small_draw(std::size_t number) {
        Random random(options_.seed, number);
        const bool has_templates = !plan_.templates.empty();
        Recipe recipe = has_templates ? plan_.templates[number % plan_.templates.size()]
                                      : plan_.tests[random.below(plan_.tests.size())];
        constexpr auto sizes = std::to_array<std::int64_t>({3, 5, 8, 12, 20, 50});
        recipe.arguments =
            has_templates ? fill_template(recipe.arguments, random)
                          : with_small_numbers(recipe.arguments, sizes.at(number % sizes.size()), random);
        return generated(std::move(recipe), random);
    }

    Draw large_draw(std::size_t number) {
        Random random(options_.seed, first_large_draw + number);
        return generated(plan_.tests[random.below(plan_.tests.size())], random);
    }

    Draw generated(Recipe recipe, Random& random) {
        const Arguments plain = std::exchange(recipe.arguments, with_fresh_seed(recipe.arguments, random));
        Product input = workshop_.generate(recipe, Caching::off);
        // A generator may refuse the seed that was added.
        if (!input.file && !has_seed(plain)) {
            recipe.arguments = plain;
            input = workshop_.generate(recipe, Caching::off);
        }
        return {recipe, recipe.command(), std::move(input)};
    }

    [[nodiscard]] bool is_settled() const {
        return std::ranges::all_of(catches_,
                                   [](const std::optional<Catch>& caught) { return caught.has_value(); });
    }

    void search(std::size_t wanted, std::size_t patience, const std::function<Draw(std::size_t)>& draw) {
        std::size_t drawn = 0;
        barren_draws_ = 0;
        for (std::size_t size = first_batch; report_.inputs < wanted && !is_settled();
             size = std::min(2 * size, largest_batch)) {
            if (barren_draws_ >= patience) {
                is_exhausted_ = is_exhausted_ || report_.inputs < options_.inputs;
                return;
            }
            workshop_.progress("searching", report_.inputs, wanted);
            std::vector<Draw> draws(size);
            workshop_.for_each("", size, [&](std::size_t at) {
                if (has_time()) draws[at] = draw(drawn + at);
            });
            drawn += size;
            test(answered(std::move(draws), wanted - report_.inputs));
            if (!has_time()) {
                is_out_of_time_ = report_.inputs < wanted && !is_settled();
                return;
            }
        }
    }

    /// However short the time is, one input gets tried.
    [[nodiscard]] bool has_time() const { return report_.inputs == 0 || Clock::now() < deadline_; }

    std::vector<Case> answered(std::vector<Draw> draws, std::size_t most) {
        barren_draws_ += draws.size();
        std::erase_if(draws, [&](const Draw& draw) {
            return draw.source.empty() || (draw.input.file && !seen_.insert(draw.input.file->hash()).second);
        });
        workshop_.for_each("", draws.size(), [&](std::size_t at) {
            Draw& draw = draws[at];
            draw.objection = draw.input.file ? trial_.objection(*draw.input.file) : draw.input.failure;
            if (!draw.objection && has_time()) draw.answer = trial_.answer(*draw.input.file);
        });
        std::vector<Case> cases;
        for (const Draw& draw : draws) {
            if (cases.size() == most) break;
            if (draw.objection) {
                if (report_.invalid++ == 0) first_invalid_ = draw.source + ": " + *draw.objection;
            } else if (draw.answer.file) {
                cases.push_back(
                    {trial_.test_case(*draw.input.file, *draw.answer.file), draw.recipe, draw.source});
                barren_draws_ = 0;
            } else if (!draw.answer.failure.empty() && report_.unanswered++ == 0) {
                first_unanswered_ = draw.source + ": " + draw.answer.failure;
            }
        }
        // A trusted solution that only ever times out must not be tried hundreds of times.
        if (report_.inputs + cases.size() == 0 && report_.unanswered > 0 && Clock::now() >= deadline_)
            barren_draws_ = most_barren_draws;
        return cases;
    }

    void test(const std::vector<Case>& cases) {
        std::mutex mutex;
        std::size_t tested = cases.size();
        workshop_.for_each("", cases.size() * suspects_.size(), [&](std::size_t at) {
            const std::size_t position = at / suspects_.size();
            const std::size_t number = report_.inputs + position + 1;
            std::optional<Catch>& caught = catches_[at % suspects_.size()];
            std::unique_lock lock(mutex);
            if (!has_time()) tested = std::min(tested, position);
            if (position >= tested || (caught && caught->number < number)) return;
            lock.unlock();
            std::optional<judge::Attempt> failure =
                trial_.failure(suspects_[at % suspects_.size()], cases[position].test);
            lock.lock();
            if (failure && (!caught || number < caught->number))
                caught = Catch{number, cases[position], std::move(*failure)};
        });
        report_.inputs += tested;
    }

    void explain() {
        if (report_.inputs == 0) {
            const std::string first = first_unanswered_.empty() ? first_invalid_ : first_unanswered_;
            throw InputError(
                "", 0, "there is no valid input with an answer to try" + (first.empty() ? "" : "; " + first),
                "add a 'stress' line that makes small valid inputs to the plan, or pass --generator");
        }
        std::vector<std::string>& notes = report_.notes;
        if (is_out_of_time_)
            notes.push_back("the search ended when its " + to_string(options_.search_time) + " were up");
        if (is_exhausted_ && !(plan_.templates.empty() && plan_.tests.empty()))
            notes.emplace_back("the generators had no more different inputs to give");
        if (report_.invalid > 0)
            notes.push_back("left out " + counted(report_.invalid, "invalid input") + ", first " +
                            first_invalid_);
        if (report_.unanswered > 0)
            notes.push_back("left out " + counted(report_.unanswered, "valid input") +
                            " without an answer, first " + first_unanswered_);
    }

    Workshop& workshop_;
    const std::vector<judge::Program>& suspects_;
    const StressOptions& options_;
    Trial trial_;
    Plan plan_;
    std::vector<std::optional<Catch>> catches_;
    Stress report_;
    Clock::time_point deadline_;
    std::set<std::string> seen_;
    std::size_t barren_draws_ = 0;
    std::string first_invalid_;
    std::string first_unanswered_;
    bool is_out_of_time_ = false;
    bool is_exhausted_ = false;
};

}  // namespace

Stress stress(Workshop& workshop, const judge::Program& trusted, const std::vector<judge::Program>& suspects,
              const StressOptions& options) {
    return Search(workshop, trusted, suspects, options).run();
}

void save_as_test(Counterexample& counterexample, const fs::path& stem) {
    const std::map<fs::path, std::string> files{{stem.string() + ".ans", counterexample.answer},
                                                {stem.string() + ".in", counterexample.input}};
    for (const auto& [path, bytes] : files) {
        if (fs::exists(path) && (!fs::is_regular_file(path) || os::read_file(path) != bytes))
            throw InputError(path, 0, "this file exists already", "choose another name");
    }
    for (const auto& [path, bytes] : files) os::write_file_atomically(path, bytes);
    counterexample.saved_as = stem.string() + ".in";
}

}  // namespace grader::authoring
