#include "contest/identities.h"

#include <algorithm>
#include <set>

#include "contest/name_pattern.h"
#include "os/text.h"

namespace grader::contest {
namespace {

using Files = std::vector<Clues*>;

const Part& part_with_name(const Clues& clues) {
    return clues.parts[clues.person_part];
}

/// Rather than from a whole folder's name or a platform's stamp, which are taken as they are.
bool is_cut_from_a_name(const Clues& clues) {
    const Part& part = part_with_name(clues);
    return part.stamps.person.empty() && !(part.is_folder && part.text == clues.person);
}

bool is_named_by_file(const Clues& clues) {
    return clues.person_part + 1 == clues.parts.size() && is_cut_from_a_name(clues);
}

/// "p_final" and "p-v2" are "p".
std::string without_version(std::string name) {
    for (std::vector<Word> words = words_of(name); words.size() > 1; words = words_of(name)) {
        const bool is_numbered = words.back().is_number;
        const std::size_t at = words.size() - (is_numbered ? 2 : 1);
        const bool is_version = means_version(words[at].key) && (is_numbered || words[at].key.size() > 1);
        if (at == 0 || words[at - 1].end == words[at].begin || (!is_version && words[at].key != "task"))
            break;
        const std::string last = name.substr(words[at - 1].end, words[at].end - words[at - 1].end);
        const bool is_surname = !is_numbered && last[0] == ' ' && last[1] >= 'A' && last[1] <= 'Z';
        if (is_surname) break;
        name = without_separators(name.substr(0, words[at].begin));
    }
    return name;
}

/// A judge numbers each submission. Unlike a contestant's number, such a one never comes twice.
void drop_serial_numbers(const Files& files) {
    static const NamePattern numbered(R"(\d{4,}[-_ .]+(?<name>.*\D.*)|(?<front>.*?\D.*?)[-_ .]+\d{4,})");
    std::set<std::string> seen;
    std::map<std::string, std::set<std::size_t>> problems;
    std::vector<std::pair<Clues*, std::string>> shortened;
    for (Clues* clues : files) {
        std::optional<NamePattern::Fields> fields = numbered.match(clues->person);
        if (!fields || !is_named_by_file(*clues) || !clues->mention) continue;
        if (!seen.insert(clues->person).second) return;
        shortened.emplace_back(clues, (*fields)["name"] + (*fields)["front"]);
        problems[shortened.back().second].insert(clues->mention->problem);
    }
    if (problems.size() < 2 ||
        std::ranges::none_of(problems, [](const auto& item) { return item.second.size() > 1; }))
        return;
    for (const auto& [clues, name] : shortened) clues->person = name;
}

/// The longest known name that `name` starts or ends with, and the rest of it.
std::optional<std::pair<std::string, std::string>> known_within(
    const std::string& name, const std::map<std::string, std::string>& known) {
    const std::string key = person_key(name);
    std::optional<std::pair<std::string, std::string>> longest;
    for (std::size_t space = key.find(' '); space != std::string::npos; space = key.find(' ', space + 1)) {
        const std::string front = key.substr(0, space);
        const std::string back = key.substr(space + 1);
        for (const auto& [one, rest] : {std::pair(front, back), std::pair(back, front)}) {
            const auto found = known.find(one);
            if (found != known.end() && (!longest || rest.size() < longest->second.size()))
                longest = {found->second, rest};
        }
    }
    return longest;
}

/// How most programs are named.
struct Habit {
    bool is_flat = false;  ///< The author's name is in the file's.
    bool has_problem_last = false;
};

Habit habit_of(const Files& files) {
    const bool none_names_problem = std::ranges::none_of(
        files, [](const Clues* clues) { return clues->is_gradable() && clues->mention; });
    std::size_t flat = 0;
    std::size_t programs = 0;
    std::size_t with_problem_last = 0;
    for (const Clues* clues : files) {
        if (!clues->is_gradable() || (!clues->mention && !none_names_problem)) continue;
        ++programs;
        if (!is_named_by_file(*clues)) continue;
        ++flat;
        if (clues->mention && clues->mention_part == clues->person_part && clues->mention->begin > 0)
            ++with_problem_last;
    }
    return {flat * 2 > programs, with_problem_last * 2 > flat};
}

/// Joins "p_2" and "p_essay" to "p", and leaves the teacher's own files to nobody.
void shorten_cut_names(const Files& files, const std::vector<std::string>& roster) {
    std::map<std::string, std::string> known;
    for (const std::string& name : roster) known.emplace(person_key(name), name);
    for (Clues* clues : files) {
        if (is_cut_from_a_name(*clues)) clues->person = without_version(clues->person);
        if (!is_named_by_file(*clues) || (clues->is_gradable() && clues->mention))
            known.emplace(person_key(clues->person), clues->person);
    }
    const Habit habit = habit_of(files);
    static const NamePattern archive(R"(.*\.(zip|rar|7z|tar|gz|tgz|xz|bz2))");
    for (Clues* clues : files) {
        if (!is_named_by_file(*clues)) continue;
        const auto within = known_within(clues->person, known);
        const bool is_known = known.contains(person_key(clues->person));
        const bool is_archive = archive.match(clues->own_name).has_value();
        const std::size_t last_field = clues->person.find_last_of("_-");
        if (clues->is_gradable() && clues->mention) {
            const bool ends_name = part_with_name(*clues).text.ends_with(clues->person);
            if (within && ends_name && within->second.size() <= 2 && os::parse_integer(within->second))
                clues->person = within->first;
        } else if (within && !is_known) {
            clues->person = within->first;
        } else if (is_known || is_archive || clues->mention) {
            continue;
        } else if (clues->kind == FileKind::by_product || (!clues->is_gradable() && !habit.is_flat)) {
            clues->person.clear();
        } else if (habit.has_problem_last && last_field != std::string::npos) {
            clues->person = without_separators(clues->person.substr(0, last_field));
        }
    }
}

/// The folder or download in which a person's name stands, as far as it could be a class.
std::string group_of(const Clues& clues) {
    std::vector<std::string> names;
    for (std::size_t part = 0; part < clues.person_part; ++part) {
        const Part& above = clues.parts[part];
        if (above.mentions.empty() && !is_filler(above.text)) names.push_back(above.text);
    }
    return os::join(names, "/");
}

struct Group {
    std::set<std::string> people;
    std::set<std::size_t> problems;
};

/// Two days, or a download and its late files, have mostly the same names. Two classes share few, or say
/// what they are.
bool hold_same_people(const std::pair<const std::string, Group>& one,
                      const std::pair<const std::string, Group>& other) {
    const auto shared = static_cast<std::size_t>(std::ranges::count_if(
        one.second.people, [&](const std::string& key) { return other.second.people.contains(key); }));
    const bool share_problems =
        std::ranges::find_first_of(one.second.problems, other.second.problems) != one.second.problems.end();
    const auto is_class = [](const std::string& path) {
        const std::string name = path.substr(path.rfind('/') + 1);
        return names_a_group(name) && without_version(name) == name;
    };
    if (one.first.empty() || other.first.empty()) return true;
    if (share_problems && is_class(one.first) && is_class(other.first)) return false;
    return shared * 2 >= std::min(one.second.people.size(), other.second.people.size());
}

/// What tells the bearers of one name apart; the same for all of them if they are one person.
std::vector<std::string> full_names(const Files& bearers, const std::map<std::string, Group>& groups) {
    std::map<std::string, std::set<std::string>> marks_by_place;
    std::set<std::string> own_groups;
    const auto mark = [](const Clues& clues) {
        return is_cut_from_a_name(clues) ? "" : part_with_name(clues).stamps.person_id + "/" + clues.person;
    };
    for (const Clues* clues : bearers) {
        const std::string place = clues->person_part == 0 ? "" : clues->place_of(clues->person_part - 1);
        if (!mark(*clues).empty()) marks_by_place[place].insert(mark(*clues));
        own_groups.insert(group_of(*clues));
    }
    const bool are_side_by_side =
        std::ranges::any_of(marks_by_place, [](const auto& place) { return place.second.size() > 1; });
    const bool are_apart = std::ranges::any_of(own_groups, [&](const std::string& group) {
        return group != *own_groups.rbegin() &&
               !hold_same_people(*groups.find(group), *groups.find(*own_groups.rbegin()));
    });
    const auto plain =
        std::ranges::find_if(bearers, [](const Clues* clues) { return !is_cut_from_a_name(*clues); });
    std::vector<std::string> names;
    for (const Clues* clues : bearers) {
        std::string name =
            are_side_by_side ? clues->person : (plain == bearers.end() ? bearers.front() : *plain)->person;
        const std::string& id = part_with_name(*clues).stamps.person_id;
        if (are_side_by_side && !id.empty()) name += " (" + id + ")";
        const std::string group = group_of(*clues);
        names.push_back(are_apart && !group.empty() ? group.substr(group.rfind('/') + 1) + "/" + name : name);
    }
    return names;
}

}  // namespace

NameNotes settle_identities(std::vector<Clues>& files, const std::vector<std::string>& roster) {
    Files named;
    std::map<const Clues*, std::string> written;
    for (Clues& clues : files) {
        if (clues.person.empty()) continue;
        named.push_back(&clues);
        written[&clues] = clues.person;
    }
    drop_serial_numbers(named);
    shorten_cut_names(named, roster);
    std::erase_if(named, [](const Clues* clues) { return clues->person.empty(); });

    std::map<std::string, Files> by_key;
    std::map<std::string, Group> groups;
    for (Clues* clues : named) {
        by_key[person_key(clues->person)].push_back(clues);
        Group& group = groups[group_of(*clues)];
        group.people.insert(person_key(clues->person));
        group.problems.insert(clues->mention ? clues->mention->problem : 0);
    }
    std::map<std::string, std::set<std::string>> spellings;
    for (const auto& [key, bearers] : by_key) {
        const std::vector<std::string> names = full_names(bearers, groups);
        const auto listed = std::ranges::find(roster, key, person_key);
        const bool is_one = std::ranges::count(names, names.front()) == std::ssize(names);
        for (std::size_t index = 0; index < bearers.size(); ++index) {
            Clues& clues = *bearers[index];
            const std::string group = group_of(clues);
            clues.person = is_one && listed != roster.end() ? *listed : names[index];
            if (clues.is_gradable() && clues.mention)
                spellings[clues.person].insert((group.empty() ? "" : group + "/") + written[&clues]);
        }
    }
    NameNotes notes;
    for (const auto& [name, forms] : spellings) {
        if (forms.size() < 2) continue;
        notes[name].push_back("taken as one contestant: " +
                              os::excerpt(os::join({forms.begin(), forms.end()}, ", "), 200));
    }
    return notes;
}

}  // namespace grader::contest
