#include "authoring/generate/generate.h"

#include <algorithm>

#include "authoring/generate/ledger.h"
#include "os/claimed_folder.h"
#include "os/file.h"
#include "os/hash.h"

namespace grader::authoring {
namespace {

struct File {
    fs::path path;
    std::optional<judge::Blob> made;  ///< Nothing for one that is not ours to write.
    bool is_due = false;              ///< What lies at the path, if anything, is something else.
    bool holds_handwork = false;
    fs::path staged;
};

struct Entry {
    const Recipe* recipe = nullptr;                 ///< Null for a hand-made test.
    std::vector<const problem::Subtask*> subtasks;  ///< Those that contain it; null stands for the samples.
    File input;
    File answer;
    std::vector<Diagnostic> faults;
};

bool includes(const problem::Problem& problem, const problem::Subtask& subtask, const fs::path& folder) {
    return is_same_folder(subtask.folder, folder) ||
           std::ranges::any_of(subtask.includes, [&](const std::string& name) {
               const auto other = std::ranges::find(problem.subtasks, name, &problem::Subtask::name);
               return other == problem.subtasks.end() ? is_same_folder(problem.samples_folder, folder)
                                                      : includes(problem, *other, folder);
           });
}

fs::path free_name_beside(const fs::path& file) {
    fs::path name = file.string() + std::string(set_aside_suffix);
    for (int number = 2; fs::exists(fs::symlink_status(name)); ++number)
        name = file.string() + "." + std::to_string(number) + std::string(set_aside_suffix);
    return name;
}

class Generator {
public:
    Generator(Workshop& workshop, const GenerateOptions& options)
        : workshop_(workshop),
          problem_(workshop.problem()),
          options_(options),
          plan_(read_plan(problem_)),
          ledger_(Ledger::load(problem_)) {}

    Generation run() {
        const std::uint64_t started_before = workshop_.engine().executor().programs_started();
        list_tests();
        workshop_.for_each("generating", entries_.size(), [&](std::size_t index) { make(entries_[index]); });
        std::vector<Diagnostic> faults;
        for (const Entry& entry : entries_)
            faults.insert(faults.end(), entry.faults.begin(), entry.faults.end());
        if (!faults.empty()) throw InputError(std::move(faults));
        write();
        report_.planned_tests = plan_.tests.size();
        report_.hand_made_tests = entries_.size() - plan_.tests.size();
        report_.programs_started = workshop_.engine().executor().programs_started() - started_before;
        return report_;
    }

private:
    void list_tests() {
        std::map<fs::path, Entry> by_input;
        for (const Recipe& recipe : plan_.tests) {
            Entry entry{.recipe = &recipe,
                        .input = {recipe.input},
                        .answer = {fs::path(recipe.input).replace_extension(".ans")}};
            const fs::path folder = recipe.input.parent_path();
            if (is_same_folder(problem_.samples_folder, folder)) entry.subtasks.push_back(nullptr);
            for (const problem::Subtask& subtask : problem_.subtasks) {
                if (includes(problem_, subtask, folder)) entry.subtasks.push_back(&subtask);
            }
            by_input[recipe.input] = std::move(entry);
        }
        for (problem::TestIndex index = 0; index < problem_.tests.size(); ++index) {
            const problem::Test& test = problem_.tests[index];
            if (by_input.contains(test.input)) {
                by_input[test.input].answer.path = test.answer;
            } else if (ledger_.vouches_for(test.input)) {
                stale_.push_back(test.input);
                if (ledger_.vouches_for(test.answer)) stale_.push_back(test.answer);
            } else {
                by_input[test.input] = {
                    .subtasks = subtasks_of(index), .input = {test.input}, .answer = {test.answer}};
            }
        }
        for (auto& [input, entry] : by_input) entries_.push_back(std::move(entry));
    }

    [[nodiscard]] std::vector<const problem::Subtask*> subtasks_of(problem::TestIndex index) const {
        std::vector<const problem::Subtask*> subtasks;
        if (problem_.is_sample(index)) subtasks.push_back(nullptr);
        for (const problem::Subtask& subtask : problem_.subtasks) {
            if (contains(subtask, index)) subtasks.push_back(&subtask);
        }
        return subtasks;
    }

    void fault(Entry& entry, int input_line, const std::string& cause, const std::string& fix) const {
        if (entry.recipe == nullptr) {
            entry.faults.push_back({workshop_.shown(entry.input.path), input_line, cause, fix});
        } else {
            const problem::Origin& origin = entry.recipe->origin;
            entry.faults.push_back({origin.file, origin.line, entry.recipe->name + ": " + cause, fix});
        }
    }

    void make(Entry& entry) {
        if (entry.recipe != nullptr) {
            const Product input = workshop_.generate(*entry.recipe);
            entry.input.made = input.file;
            if (!input.file) return fault(entry, 0, input.failure, "correct the line or the generator");
            compare(entry, entry.input);
        } else if (!fs::is_regular_file(entry.input.path)) {
            return fault(entry, 0, "the input is missing, and no plan makes it", "add the file");
        }
        const judge::Blob input = entry.input.made.value_or(judge::Blob(entry.input.path));
        if (!entry.faults.empty() || (options_.validate && !is_valid(entry, input))) return;
        make_answer(entry, input);
    }

    bool is_valid(Entry& entry, const judge::Blob& input) {
        return std::ranges::all_of(entry.subtasks, [&](const problem::Subtask* subtask) {
            const Inspection inspection = workshop_.inspect(input, subtask);
            if (!inspection.objection) return true;
            fault(entry, inspection.line,
                  "not valid for " + (subtask == nullptr ? "the samples" : subtask->name) + ": " +
                      *inspection.objection,
                  "correct the test, or pass --no-validate to write it all the same");
            return false;
        });
    }

    void make_answer(Entry& entry, const judge::Blob& input) {
        const bool exists = fs::exists(entry.answer.path);
        if (entry.recipe == nullptr && exists && !ledger_.vouches_for(entry.answer.path)) return;
        const problem::Solution* reference = workshop_.trusted_solution();
        if (reference == nullptr) {
            if (exists && !entry.input.is_due) return;
            throw InputError("problem.yaml", 0, "no solution is there to write the answers",
                             "list one under 'solutions' with 'reference: true'");
        }
        const Product answer = workshop_.answer(workshop_.solution(reference->source), input);
        entry.answer.made = answer.file;
        if (!answer.file) return fault(entry, 0, answer.failure, "correct the solution or the test");
        compare(entry, entry.answer);
    }

    void compare(Entry& entry, File& file) const {
        const bool exists = fs::exists(file.path);
        if (exists && !fs::is_regular_file(file.path))
            return fault(entry, 0, workshop_.shown(file.path) + " is not a regular file", "move it away");
        file.is_due = !exists || os::hash_file(file.path) != file.made->hash();
        file.holds_handwork = exists && file.is_due && !ledger_.vouches_for(file.path);
        if (file.holds_handwork && !ledger_.names(file.path) && !options_.force) {
            fault(entry, 0,
                  "this would replace " + workshop_.shown(file.path) + ", which 'generate' did not write",
                  "rename one of the two, or pass --force to set that file aside");
        }
    }

    /// All that can fail or take long comes before the first change.
    void write() {
        std::optional<os::ClaimedFolder> staging;
        Ledger updated(problem_);
        std::size_t count = 0;
        for (Entry& entry : entries_) {
            for (File* file : {&entry.input, &entry.answer}) {
                if (file->made) updated.add(file->path, file->made->hash());
                if (!file->is_due) continue;
                if (!staging) staging.emplace(problem_.root, ".grader-tmp-");
                file->staged = staging->path() / std::to_string(++count);
                os::Descriptor::open_to_read(file->made->path())
                    .copy_to(os::Descriptor::open_to_write(file->staged));
                if (workshop_.stop().stop_requested()) throw Cancelled();
            }
        }
        // Should the process be killed among the renames, the next run knows both versions of each file.
        ledger_.add_all(updated);
        ledger_.save();
        for (const Entry& entry : entries_) replace(entry);
        for (const fs::path& file : stale_) {
            fs::remove(file);
            report_.removed.push_back(workshop_.shown(file));
        }
        updated.save();
    }

    void replace(const Entry& entry) {
        for (const File* file : {&entry.answer, &entry.input}) {
            if (!file->holds_handwork) continue;
            const fs::path name = free_name_beside(file->path);
            fs::rename(file->path, name);
            report_.set_aside.push_back(workshop_.shown(name));
        }
        // A missing answer stops grading, whereas an old one beside a new input would give wrong verdicts.
        if (entry.input.is_due && entry.answer.is_due) fs::remove(entry.answer.path);
        for (const File* file : {&entry.input, &entry.answer}) {
            if (!file->is_due) continue;
            fs::create_directories(file->path.parent_path());
            fs::rename(file->staged, file->path);
            report_.written.push_back(workshop_.shown(file->path));
        }
    }

    Workshop& workshop_;
    const problem::Problem& problem_;
    const GenerateOptions& options_;
    Plan plan_;
    Ledger ledger_;
    std::vector<Entry> entries_;
    std::vector<fs::path> stale_;
    Generation report_;
};

}  // namespace

Generation generate(Workshop& workshop, const GenerateOptions& options) {
    return Generator(workshop, options).run();
}

}  // namespace grader::authoring
