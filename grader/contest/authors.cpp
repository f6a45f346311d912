#include "contest/authors.h"

#include <algorithm>
#include <map>
#include <set>

#include "contest/name_pattern.h"

namespace grader::contest {
namespace {

/// A name on a file's path that could be a person's.
struct Name {
    enum class Kind {
        description,  ///< As in "sum_slow.cpp".
        number,       ///< Perhaps an attempt's.
        remark,       ///< Perhaps what an attempt is about, as in "sum_sorted.cpp".
        likely,
    };

    std::string text;
    std::string key;
    std::size_t part = 0;
    Kind kind = Kind::likely;
};

struct Path {
    Clues* clues = nullptr;
    std::vector<Name> names;  ///< The outermost first.
};

using Paths = std::vector<const Path*>;

/// Where a part names the file's problem.
const Mention* problem_in(const Clues& clues, std::size_t part) {
    if (!clues.mention) return nullptr;
    if (part == clues.mention_part) return &*clues.mention;
    const std::vector<Mention>& mentions = clues.parts[part].mentions;
    const auto again = std::ranges::find_if(mentions, [&](const Mention& mention) {
        const bool are_labels = mention.is_whole && clues.mention->kind < Mention::Kind::near_miss;
        return mention.problem == clues.mention->problem &&
               (mention.kind >= Mention::Kind::near_miss || are_labels);
    });
    return again == mentions.end() ? nullptr : &*again;
}

/// From what follows the problem in "sum(1) - NAME".
std::string without_leading_mark(const std::string& text) {
    static const NamePattern marked(R"( ?\(\d{1,2}\)(?<rest>.*))");
    std::optional<NamePattern::Fields> fields = marked.match(text);
    return fields ? (*fields)["rest"] : text;
}

Path path_of(Clues& clues) {
    Path path{&clues};
    const auto add = [&](std::string_view written, std::size_t part, Name::Kind kind) {
        const std::string text(clues.parts[part].is_folder && written == clues.parts[part].text
                                   ? written
                                   : without_separators(written));
        if (!path.names.empty() && path.names.back().key == person_key(text)) return;
        if (is_filler(text) && !is_description(text)) return;
        if (is_filler(text) && kind == Name::Kind::remark) kind = Name::Kind::description;
        const std::vector<Word> words = words_of(text);
        const bool is_number = !words.empty() && std::ranges::all_of(words, &Word::is_number);
        path.names.push_back({text, person_key(text), part, is_number ? Name::Kind::number : kind});
    };
    for (std::size_t part = 0; part < clues.parts.size(); ++part) {
        const std::string& text = clues.parts[part].text;
        const bool is_file = part + 1 == clues.parts.size() && clues.kind != FileKind::empty_folder;
        if (const Mention* mention = problem_in(clues, part); mention != nullptr && mention->end > 0) {
            add(text.substr(0, mention->begin), part, Name::Kind::likely);
            add(without_leading_mark(text.substr(mention->end)), part, Name::Kind::remark);
        } else {
            add(text, part, is_file ? Name::Kind::remark : Name::Kind::likely);
        }
    }
    return path;
}

/// The programs beneath one name, by the name that comes next.
class Branch {
public:
    Branch(const Paths& paths, std::size_t depth) : name_(paths.front()->names[depth]) {
        for (const Path* path : paths) {
            if (!path->clues->is_gradable()) continue;
            ++programs_;
            if (path->names.size() <= depth + 1) continue;
            ++named_programs_;
            const Name& next = path->names[depth + 1];
            Inner& inner = inner_[next.key];
            // A number with names beneath it is a year or a class.
            const bool leads_on =
                path->names.size() > depth + 2 && path->names[depth + 2].kind == Name::Kind::likely;
            inner.kind = std::max(inner.kind, leads_on ? Name::Kind::likely : next.kind);
            inner.problems.insert(path->clues->mention ? path->clues->mention->problem : std::string::npos);
        }
    }

    [[nodiscard]] std::size_t programs() const { return programs_; }
    [[nodiscard]] bool is_mostly_named() const { return named_programs_ * 2 > programs_; }
    [[nodiscard]] bool was_named_by_user() const { return name_.part == 0; }

    [[nodiscard]] std::vector<std::string> inner_keys() const {
        std::vector<std::string> keys;
        for (const auto& [key, inner] : inner_) keys.push_back(key);
        return keys;
    }

    /// Whether it holds the work of several people, when no other name stands beside it.
    [[nodiscard]] bool wraps_people() const {
        if (was_named_by_user()) return inner_.empty() || is_mostly_named() || count(Name::Kind::likely) > 0;
        if (!is_mostly_named()) return false;
        const auto is_long = [](const auto& item) { return item.first.size() >= 3; };
        const bool has_numbered_people =
            count(Name::Kind::number) >= 5 ||
            (count(Name::Kind::number) >= 2 && std::ranges::all_of(inner_, is_long));
        return is_plainly_a_group() || has_people(3, 1) || has_numbered_people;
    }

    /// The same, among others. One contestant's folders for each problem never solve the same one.
    [[nodiscard]] bool groups_people() const {
        std::multiset<std::size_t> solved;
        for (const auto& [key, inner] : inner_) solved.insert(inner.problems.begin(), inner.problems.end());
        const bool has_rivals =
            std::ranges::any_of(solved, [&](std::size_t one) { return solved.count(one) > 1; });
        return is_mostly_named() && (is_plainly_a_group() || (has_people(5, 2) && has_rivals));
    }

    [[nodiscard]] bool is_plainly_a_group() const {
        const std::size_t names = inner_.size() - count(Name::Kind::description);
        return names_a_group(name_.text) && is_mostly_named() &&
               (names >= 2 || count(Name::Kind::likely) > 0);
    }

private:
    struct Inner {
        Name::Kind kind = Name::Kind::description;
        std::set<std::size_t> problems;
    };

    [[nodiscard]] std::size_t count(Name::Kind kind) const {
        return static_cast<std::size_t>(
            std::ranges::count_if(inner_, [&](const auto& item) { return item.second.kind == kind; }));
    }

    /// A name that recurs from problem to problem is more likely a person's.
    [[nodiscard]] bool has_people(std::size_t enough_names, std::ptrdiff_t enough_recurring) const {
        const auto recurring = std::ranges::count_if(inner_, [](const auto& item) {
            return item.second.kind > Name::Kind::number && item.second.problems.size() > 1;
        });
        return count(Name::Kind::likely) >= 2 || (recurring >= enough_recurring && inner_.size() >= 2) ||
               count(Name::Kind::likely) + count(Name::Kind::remark) >= enough_names;
    }

    Name name_;
    std::size_t programs_ = 0;
    std::size_t named_programs_ = 0;
    std::map<std::string, Inner> inner_;
};

/// Classes hold more different names than there are classes. Contestants' folders repeat a few.
bool is_level_of_groups(const std::vector<Branch>& branches) {
    std::size_t programs = 0;
    std::size_t grouped = 0;
    std::size_t groups = 0;
    bool is_plain = false;
    std::set<std::string> people;
    for (const Branch& branch : branches) {
        programs += branch.programs();
        if (!branch.groups_people()) continue;
        grouped += branch.programs();
        ++groups;
        is_plain = is_plain || branch.is_plainly_a_group();
        for (const std::string& key : branch.inner_keys()) people.insert(key);
    }
    const bool are_arguments = branches.front().was_named_by_user();
    const bool are_many = groups == 1 && !are_arguments ? people.size() >= 5 : people.size() > groups;
    return grouped * 2 > programs && (is_plain || are_many);
}

void assign(const Paths& paths, std::size_t depth) {
    std::map<std::string, Paths> by_name;
    for (const Path* path : paths) {
        if (path->names.size() > depth) by_name[path->names[depth].key].push_back(path);
    }
    std::vector<Branch> with_programs;
    for (const auto& [key, beneath] : by_name) {
        if (Branch branch(beneath, depth); branch.programs() > 0) with_programs.push_back(std::move(branch));
    }
    const bool has_groups = with_programs.size() > 1 && is_level_of_groups(with_programs);
    for (const auto& [key, beneath] : by_name) {
        const Branch branch(beneath, depth);
        const bool goes_deeper = branch.programs() == 0 ? branch.was_named_by_user() && by_name.size() == 1
                                 : with_programs.size() == 1 ? branch.wraps_people()
                                                             : branch.is_plainly_a_group() ||
                                                                   (has_groups && branch.is_mostly_named());
        if (goes_deeper) assign(beneath, depth + 1);
        for (const Path* path : goes_deeper ? Paths() : beneath) {
            path->clues->person = path->names[depth].text;
            path->clues->person_part = path->names[depth].part;
            if (path->names.size() > depth + 1 && path->names[depth + 1].kind == Name::Kind::likely)
                path->clues->inner_name = path->names[depth + 1].text;
        }
    }
}

/// Whether a platform's stamp or the roster says whose it is.
bool assign_for_certain(const Path& path, const std::set<std::string>& roster) {
    Clues& clues = *path.clues;
    const auto stamped =
        std::ranges::find_if(clues.parts, [](const Part& part) { return !part.stamps.person.empty(); });
    const auto listed =
        std::ranges::find_if(path.names, [&](const Name& name) { return roster.contains(name.key); });
    if (stamped != clues.parts.end()) {
        clues.person = stamped->stamps.person;
        clues.person_part = static_cast<std::size_t>(stamped - clues.parts.begin());
    } else if (listed != path.names.end()) {
        clues.person = listed->text;
        clues.person_part = listed->part;
    }
    return !clues.person.empty();
}

/// What a part says beside the problem.
std::string name_at(const Clues& clues, std::size_t part) {
    const std::string& text = clues.parts[part].text;
    if (!clues.mention || clues.mention_part != part) return text;
    return std::string(without_separators(clues.mention->begin > 0 ? text.substr(0, clues.mention->begin)
                                                                   : text.substr(clues.mention->end)));
}

/// For a contestant called "test" or "Max": the name stands where the others have theirs.
void assign_by_place(Clues& clues, std::size_t part) {
    if (part >= clues.parts.size()) return;
    const bool is_file = part + 1 == clues.parts.size() && clues.kind != FileKind::empty_folder;
    const bool names_problem = clues.mention && clues.mention_part == part;
    if (is_file && !names_problem && (clues.mention || !clues.is_gradable())) return;
    if (!is_file && names_problem && clues.mention->is_whole) clues.mention.reset();
    clues.person = name_at(clues, part);
    clues.person_part = part;
}

/// Where most authors' names stand; or else, where the paths first differ.
std::optional<std::size_t> usual_place(const std::vector<Clues>& files) {
    std::map<std::size_t, std::size_t> authors;
    std::map<std::size_t, std::set<std::string>> names;
    for (const Clues& clues : files) {
        if (!clues.is_gradable()) continue;
        if (!clues.person.empty()) ++authors[clues.person_part];
        for (std::size_t part = 0; part < clues.parts.size(); ++part) {
            if (!name_at(clues, part).empty()) names[part].insert(name_at(clues, part));
        }
    }
    const auto usual = std::ranges::max_element(authors, {}, [](const auto& place) { return place.second; });
    if (usual != authors.end()) return usual->first;
    const auto varied =
        std::ranges::find_if(names, [](const auto& place) { return place.second.size() > 1; });
    return varied == names.end() ? std::nullopt : std::optional(varied->first);
}

}  // namespace

void find_authors(std::vector<Clues>& files, const std::vector<std::string>& roster) {
    std::set<std::string> roster_keys;
    for (const std::string& name : roster) roster_keys.insert(person_key(name));
    std::vector<Path> all;
    for (Clues& clues : files) all.push_back(path_of(clues));
    Paths open;
    for (const Path& path : all) {
        if (!assign_for_certain(path, roster_keys)) open.push_back(&path);
    }
    // What is left beside people who are known lies in the same wrapping as they do.
    std::set<std::string> wrappers;
    for (const Clues& clues : files) {
        for (std::size_t part = 0; !clues.person.empty() && part < clues.person_part; ++part)
            wrappers.insert(clues.place_of(part));
    }
    for (Path& path : all)
        std::erase_if(path.names,
                      [&](const Name& name) { return wrappers.contains(path.clues->place_of(name.part)); });
    assign(open, 0);

    const std::optional<std::size_t> usual = usual_place(files);
    for (Clues& clues : files) {
        if (!clues.person.empty()) continue;
        const bool has_own_folder = clues.parts.size() > 2 && !(clues.mention && clues.mention_part == 1);
        if (usual) {
            assign_by_place(clues, *usual);
        } else if (clues.is_gradable()) {
            clues.person_part = has_own_folder ? 1 : 0;
            clues.person = clues.parts[clues.person_part].text;
        }
    }
}

}  // namespace grader::contest
