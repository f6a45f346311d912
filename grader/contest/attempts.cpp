#include "contest/attempts.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "contest/helpers.h"
#include "contest/name_pattern.h"
#include "os/text.h"

namespace grader::contest {
namespace {

/// Files that are copied together get their times in any order.
constexpr auto clearly_later = std::chrono::minutes(1);

struct Draft {
    std::size_t problem = 0;
    const Clues* first = nullptr;  ///< The main file, or else the first output.
    problem::Submission submission;
};

/// By the time in the path, then the numbers in it, then the file's own time, then its name.
auto order_of(const Draft& draft) {
    const Clues& clues = *draft.first;
    std::string sent;
    std::vector<std::int64_t> numbers;
    for (std::size_t part = 0; part < clues.parts.size(); ++part) {
        const StampedName& stamps = clues.parts[part].stamps;
        if (!stamps.sent.empty()) sent = stamps.sent;
        const bool has_problem = clues.mention && clues.mention_part == part;
        const std::size_t name =
            part == clues.person_part ? stamps.rest.find(clues.person) : std::string::npos;
        for (const Word& word : part < clues.person_part ? std::vector<Word>() : words_of(stamps.rest)) {
            const bool is_in_problem =
                has_problem && word.begin >= clues.mention->begin && word.end <= clues.mention->end;
            const bool is_in_name = word.begin >= name && word.end <= name + clues.person.size();
            if (word.is_number && !is_in_problem && !is_in_name)
                numbers.push_back(os::parse_integer(word.key).value_or(0));
        }
    }
    return std::tuple(draft.problem, sent, numbers, clues.file->modified, draft.submission.name);
}

std::string why_no_source(const Clues& clues) {
    static const NamePattern document(
        R"(\.(docx?|odt|rtf|pdf|pages|html?|md|png|jpe?g|gif|heic|bmp|xlsx?|csv|pptx?))");
    static const NamePattern built(R"(\.(exe|dll|jar|class|pyc|o|obj|out))");
    const std::string extension = os::lower_case(fs::path(clues.own_name).extension().string());
    if (clues.kind == FileKind::unreadable) return clues.file->fault;
    if (document.match(extension)) return "it is a document or a picture, not a source file";
    if (built.match(extension)) return "it is a compiled program, not a source file";
    if (extension == ".h" || extension == ".hpp") return "it is a header that no program includes";
    if (clues.kind == FileKind::by_product) return "it is not a source file";
    if (extension.empty() || extension == ".txt")
        return "its name tells no language; if it is a program, add an extension such as .cpp";
    return "no known language has the extension " + extension + "; languages.yaml can add one";
}

class Assembler {
public:
    Assembler(const std::vector<const Clues*>& files, const Setting& setting, Contestant& contestant)
        : files_(files), setting_(setting), contestant_(contestant) {}

    void run() {
        add_sources();
        add_outputs();
        for (const Clues* file : files_) {
            const std::optional<std::size_t> problem = problem_of(*file);
            if (file->kind != FileKind::executable || !problem || has_attempt(*problem, FileKind::source))
                continue;
            add_program(*file, *problem, {});
            contestant_.notes.push_back(file->file->name + " is a ready executable, and was run as it is");
        }
        for (const Clues* file : files_) {
            if (!used_.contains(file) && may_be_solution(*file))
                contestant_.ungraded.push_back({file->file->name, why_not_graded(*file)});
        }
        std::ranges::sort(drafts_, {}, order_of);
        if (setting_.keep == Keep::last) note_doubtful_order();
        note_doubtful_author();
        for (Draft& draft : drafts_)
            contestant_.attempts.push_back({draft.problem, std::move(draft.submission)});
        if (drafts_.empty() && contestant_.ungraded.empty())
            contestant_.notes.emplace_back("nothing was handed in");
    }

private:
    /// A second problem in the same name, unless that is the contestant's own.
    static const Mention* rival_of(const Clues& file) {
        if (!file.mention || file.mention_part == file.person_part) return nullptr;
        const std::vector<Mention>& mentions = file.parts[file.mention_part].mentions;
        const auto rival = std::ranges::find_if(mentions, [&](const Mention& other) {
            return other.problem != file.mention->problem && other.kind == file.mention->kind;
        });
        return rival == mentions.end() ? nullptr : &*rival;
    }

    [[nodiscard]] std::optional<std::size_t> problem_of(const Clues& file) const {
        if (setting_.problems.size() == 1) return 0;
        return file.mention && rival_of(file) == nullptr ? std::optional(file.mention->problem)
                                                         : std::nullopt;
    }

    [[nodiscard]] const std::string& id_of(std::size_t problem) const {
        return setting_.contest.problems[problem].id;
    }

    [[nodiscard]] bool has_attempt(std::size_t problem, std::optional<FileKind> kind = {}) const {
        return std::ranges::any_of(drafts_, [&](const Draft& draft) {
            return draft.problem == problem && (!kind || draft.first->kind == kind);
        });
    }

    [[nodiscard]] bool is_jury_file(const Clues& file) const {
        const std::optional<std::size_t> problem = problem_of(file);
        return problem && std::ranges::any_of(setting_.problems[*problem].jury_mains, [&](const auto& main) {
                   return std::ranges::count(main.second.files, file.own_name, &problem::SourceFile::name) >
                          0;
               });
    }

    void add_program(const Clues& main, std::size_t problem, const std::vector<Helper>& helpers) {
        problem::Source source{.name = main.file->name, .files = {{main.own_name, main.file->path}}};
        used_.insert(&main);
        for (const Helper& helper : helpers) {
            source.files.push_back({helper.name, helper.file->file->path, helper.is_included});
            used_.insert(helper.file);
        }
        drafts_.push_back({problem, &main, problem::Submission::of(source)});
        const bool is_guess =
            main.mention && (main.mention->kind == Mention::Kind::near_miss ||
                             (main.mention->kind == Mention::Kind::number && !main.mention->is_whole));
        if (is_guess && setting_.problems.size() > 1)
            contestant_.notes.push_back(main.file->name + " was taken to be for " + id_of(problem));
    }

    void add_sources() {
        std::vector<std::pair<const Clues*, std::vector<Helper>>> programs;
        std::set<const Clues*> needed;
        for (const Clues* file : files_) {
            const std::optional<std::size_t> problem = problem_of(*file);
            if (file->kind != FileKind::source || !problem || is_jury_file(*file)) continue;
            programs.emplace_back(file,
                                  helpers_of(*file, files_, !setting_.problems[*problem].jury_mains.empty()));
            for (const Helper& helper : programs.back().second) needed.insert(helper.file);
        }
        // Files that need each other come last, and the first of them stands for all.
        std::ranges::stable_partition(programs,
                                      [&](const auto& program) { return !needed.contains(program.first); });
        for (const auto& [file, helpers] : programs) {
            if (!used_.contains(file)) add_program(*file, *problem_of(*file), helpers);
        }
    }

    /// The outputs in one folder are one attempt, with the program that lies beside them.
    void add_outputs() {
        std::map<std::pair<std::size_t, fs::path>, std::vector<const Clues*>> by_folder;
        for (const Clues* file : files_) {
            const std::optional<std::size_t> problem = problem_of(*file);
            if (file->kind == FileKind::output && problem && takes_outputs(setting_.problems[*problem].task))
                by_folder[{*problem, file->file->path.parent_path()}].push_back(file);
        }
        for (const auto& [place, outputs] : by_folder) {
            const fs::path name = outputs.front()->file->name;
            Draft draft{
                place.first, outputs.front(), {.name = name.has_parent_path() ? name.parent_path() : name}};
            for (const Clues* output : outputs) {
                draft.submission.outputs.push_back({output->own_name, output->file->path});
                used_.insert(output);
            }
            const bool takes_both =
                !std::holds_alternative<problem::OutputOnly>(setting_.problems[place.first].task);
            bool is_joined = false;
            for (Draft& other : drafts_) {
                if (!takes_both || other.problem != place.first ||
                    other.first->file->path.parent_path() != place.second)
                    continue;
                other.submission.outputs = draft.submission.outputs;
                is_joined = true;
            }
            if (!is_joined) drafts_.push_back(std::move(draft));
        }
        std::erase_if(drafts_, [&](const Draft& draft) {
            const bool takes_none = draft.submission.program && std::holds_alternative<problem::OutputOnly>(
                                                                    setting_.problems[draft.problem].task);
            if (takes_none) used_.erase(draft.first);
            return takes_none;
        });
    }

    [[nodiscard]] bool may_be_solution(const Clues& file) const {
        if (file.kind != FileKind::by_product) return file.kind != FileKind::empty_folder;
        return drafts_.empty() || (file.mention && !has_attempt(file.mention->problem));
    }

    [[nodiscard]] std::string why_not_graded(const Clues& file) const {
        if (!file.is_gradable()) return why_no_source(file);
        if (const Mention* rival = rival_of(file))
            return "its name fits both " + id_of(rival->problem) + " and " + id_of(file.mention->problem);
        const std::optional<std::size_t> problem = problem_of(file);
        if (!problem) {
            std::vector<std::string> ids;
            for (const ContestProblem& listed : setting_.contest.problems) ids.push_back(listed.id);
            return "its path names no problem; rename it after one of " + os::join(ids, ", ");
        }
        if (is_jury_file(file)) return "the jury's own " + file.own_name + " is used instead";
        if (file.kind == FileKind::executable)
            return "it is a compiled program, and the source is graded instead";
        return id_of(*problem) +
               (file.kind == FileKind::output ? " takes no output files" : " takes only output files");
    }

    void note_doubtful_author() {
        std::map<std::size_t, std::set<std::string>> names;
        for (const Draft& draft : drafts_) {
            if (!draft.first->inner_name.empty()) names[draft.problem].insert(draft.first->inner_name);
        }
        const auto several =
            std::ranges::find_if(names, [](const auto& item) { return item.second.size() > 1; });
        if (several == names.end()) return;
        contestant_.notes.push_back(
            "taken as one contestant's attempts, not as several people: " +
            os::excerpt(os::join({several->second.begin(), several->second.end()}, ", "), 200));
    }

    void note_doubtful_order() {
        for (auto last = drafts_.begin(); last != drafts_.end(); ++last) {
            if (last + 1 != drafts_.end() && (last + 1)->problem == last->problem) continue;
            const auto doubt = std::find_if(drafts_.begin(), last, [&](const Draft& other) {
                const auto [problem, sent, numbers, modified, name] = order_of(other);
                const auto [last_problem, last_sent, last_numbers, last_modified, last_name] =
                    order_of(*last);
                const bool are_named_alike = sent == last_sent && numbers == last_numbers;
                return problem == last_problem && sent == last_sent &&
                       modified > last_modified + (are_named_alike ? -clearly_later : clearly_later);
            });
            if (doubt == last) continue;
            contestant_.notes.push_back(last->submission.name + " counts as the last attempt, though " +
                                        doubt->submission.name + " may be later");
        }
    }

    const std::vector<const Clues*>& files_;
    const Setting& setting_;
    Contestant& contestant_;
    std::vector<Draft> drafts_;
    std::set<const Clues*> used_;
};

}  // namespace

void add_attempts(const std::vector<const Clues*>& files, const Setting& setting, Contestant& contestant) {
    Assembler(files, setting, contestant).run();
}

}  // namespace grader::contest
