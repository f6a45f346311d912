#include "contest/matching.h"

#include <algorithm>
#include <set>

#include "contest/attempts.h"
#include "contest/authors.h"
#include "contest/identities.h"
#include "contest/name_pattern.h"
#include "os/text.h"

namespace grader::contest {
namespace {

void apply_layout(const NamePattern& layout, const ProblemNames& names, Clues& clues) {
    std::optional<NamePattern::Fields> fields = layout.match(clues.file->name);
    if (!fields) return;
    clues.person = (*fields)["contestant"];
    const auto part_with = [&](const std::string& text) {
        const std::vector<std::string>& parts = clues.file->parts;
        const auto found = std::find_if(parts.begin() + 1, parts.end(), [&](const std::string& part) {
            return part.find(text) != std::string::npos;
        });
        return found == parts.end() ? 0 : static_cast<std::size_t>(found - parts.begin());
    };
    clues.person_part = part_with(clues.person);
    if (!fields->contains("problem")) return;
    const std::vector<Mention> mentions = names.mentions_in(without_copy_mark((*fields)["problem"]));
    clues.mention.reset();
    if (mentions.size() != 1) return;
    clues.mention = Mention{mentions.front().problem, mentions.front().kind};
    clues.mention_part = part_with((*fields)["problem"]);
    clues.parts[clues.mention_part].mentions.clear();
}

/// An example of the commonest way in which a path named its contestant.
std::optional<std::string> note_on_layout(const std::vector<Clues>& files) {
    std::map<std::pair<std::size_t, bool>, std::vector<const Clues*>> by_place;
    for (const Clues& clues : files) {
        if (clues.is_gradable() && !clues.person.empty())
            by_place[{clues.person_part, clues.person_part + 1 == clues.parts.size()}].push_back(&clues);
    }
    const auto usual =
        std::ranges::max_element(by_place, {}, [](const auto& item) { return item.second.size(); });
    if (usual == by_place.end()) return std::nullopt;
    const Clues& example = *usual->second.front();
    const std::string& platform = example.parts[example.person_part].stamps.platform;
    return "contestants are told by " + (platform.empty() ? "the paths" : platform + "'s names") + ", as '" +
           example.person + "' in " + example.file->name +
           "; --list shows each match, and --layout changes them";
}

std::optional<std::string> note_on_accounts(const Contest& contest,
                                            const std::vector<Contestant>& contestants) {
    std::set<std::string> present;
    for (const Contestant& contestant : contestants) present.insert(person_key(contestant.name));
    std::vector<std::string> absent = contest.accounts;
    std::erase_if(absent, [&](const std::string& name) { return present.contains(person_key(name)); });
    if (absent.empty()) return std::nullopt;
    return "these users of the contest's file handed in nothing, and have no row: " + os::join(absent, ", ");
}

}  // namespace

Matching match_files(const Inbox& inbox, const Contest& contest,
                     const std::vector<problem::Problem>& problems, const judge::Languages& languages,
                     const MatchOptions& options) {
    const ProblemNames names(contest, problems);
    std::vector<Clues> files = read_clues(inbox, problems, names, languages);
    Matching matching{.notes = inbox.notes};
    NameNotes name_notes;
    if (options.layout.empty()) {
        std::vector<std::string> known = contest.contestants;
        known.insert(known.end(), contest.accounts.begin(), contest.accounts.end());
        find_authors(files, known);
        name_notes = settle_identities(files, known);
        if (const auto note = note_on_layout(files)) matching.notes.push_back(*note);
    } else {
        const NamePattern layout = NamePattern::from_layout(options.layout);
        for (Clues& clues : files) apply_layout(layout, names, clues);
    }

    std::map<std::string, std::vector<const Clues*>> by_person;
    for (const std::string& name : contest.contestants) by_person.try_emplace(name);
    for (const Clues& clues : files) {
        if (!clues.person.empty()) {
            by_person[clues.person].push_back(&clues);
        } else if (clues.kind != FileKind::by_product && clues.kind != FileKind::empty_folder) {
            matching.unowned.push_back({clues.file->name, options.layout.empty()
                                                              ? "its path names no contestant"
                                                              : "it does not fit --layout"});
        }
    }
    for (const auto& [name, own_files] : by_person) {
        Contestant& contestant =
            matching.contestants.emplace_back(Contestant{.name = name, .notes = name_notes[name]});
        add_attempts(own_files, {contest, problems, options.keep}, contestant);
    }
    std::ranges::sort(matching.contestants, naturally_less, &Contestant::name);
    if (const auto note = note_on_accounts(contest, matching.contestants)) matching.notes.push_back(*note);
    return matching;
}

}  // namespace grader::contest
