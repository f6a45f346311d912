#include "contest/clues.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "contest/name_pattern.h"
#include "judge/outputs.h"
#include "os/text.h"

namespace grader::contest {
namespace {

/// Splits "sum.cpp (2).txt" into "sum (2)" and ".cpp". A name may hold dots, as in "j.doe_sum".
std::pair<std::string, std::string> split_extension(const std::string& name,
                                                    const judge::Languages& languages) {
    static const NamePattern extended(
        R"((?<stem>.*)(?<extension>\.[a-z][a-z0-9+]{0,6})(?<mark> ?\(\d+\))?[ .]*)");
    std::optional<NamePattern::Fields> fields = extended.match(name);
    if (!fields) return {name, ""};
    std::string stem = (*fields)["stem"];
    std::string extension = (*fields)["extension"];
    const auto [inner_stem, inner] = split_extension(stem, languages);
    const bool is_inner_source = std::ranges::any_of(languages.all(), [&](const judge::Language& language) {
        return language.has_extension_of("a" + inner);
    });
    const bool is_text = os::lower_case(extension) == ".txt";
    if ((is_inner_source && (is_text || inner.size() > 2)) || inner == ".txt" || inner == ".tar")
        stem = inner_stem;
    if (is_inner_source && is_text) extension = inner;
    return {stem + (*fields)["mark"], extension};
}

bool is_by_product(const Clues& clues) {
    static const NamePattern made(
        R"(.*\.(o|obj|d|class|pyc|ppu|pdb|ilk|idb|tlog|log|depend|layout|cbp|dev|win|sln|vcxproj|filters|user|iml|)"
        R"(lpi|lps|in|out|ans|a|cmake|toml|lock)|makefile|cmakelists\.txt|(in|out)put[\d_]*\.txt|timestamp\.txt|\..*|)");
    return made.match(clues.own_name).has_value() || clues.parts.back().text.empty();
}

void classify(Clues& clues, const judge::Languages& languages) {
    const InboxFile& file = *clues.file;
    if (file.path.empty() || !file.fault.empty()) {
        clues.kind = file.path.empty() ? FileKind::empty_folder : FileKind::unreadable;
        return;
    }
    clues.language = languages.detect(file.path);
    const bool is_executable = clues.language != nullptr && clues.language->id == judge::binary_language;
    if (clues.language != nullptr && !is_executable) {
        clues.kind = FileKind::source;
    } else if (is_by_product(clues)) {
        clues.kind = FileKind::by_product;
    } else {
        clues.kind = is_executable ? FileKind::executable : FileKind::other;
    }
}

/// A folder such as "9 A" or "Team B" is no problem's.
void drop_weak_mentions(Part& part, bool is_archive) {
    std::erase_if(part.mentions, [&](const Mention& mention) {
        if (mention.is_whole || mention.kind >= Mention::Kind::near_miss) return false;
        return part.is_folder || (is_archive && mention.kind == Mention::Kind::number);
    });
}

Clues clues_of(const InboxFile& file, const ProblemNames& names, const judge::Languages& languages) {
    Clues clues{.file = &file};
    for (std::size_t index = 0; index < file.parts.size(); ++index) {
        const bool is_file = index + 1 == file.parts.size() && !file.path.empty();
        const auto [stem, extension] = is_file ? split_extension(file.parts[index], languages)
                                               : std::pair(file.parts[index], std::string());
        Part part{.is_folder = !is_file && !file.archives[index], .stamps = read_stamps(stem)};
        part.text = part.is_folder ? part.stamps.rest : without_copy_mark(part.stamps.rest);
        if (is_file) clues.own_name = part.text + extension;
        part.mentions = names.mentions_in(part.is_folder ? without_copy_mark(part.text) : part.text);
        if (part.mentions.empty() && !part.text.empty() && !part.stamps.assignment.empty()) {
            // It has no place in the text.
            for (const Mention& mention : names.mentions_in(part.stamps.assignment)) {
                if (mention.is_whole || mention.kind == Mention::Kind::name)
                    part.mentions.push_back({mention.problem, mention.kind});
            }
        }
        drop_weak_mentions(part, file.archives[index]);
        clues.parts.push_back(std::move(part));
    }
    classify(clues, languages);
    return clues;
}

/// An output's own name tells its test, and so neither its problem nor its author.
void recognise_output(Clues& clues, const std::vector<problem::Problem>& problems) {
    static const NamePattern text_file(R"((?!input)(.*\.(txt|out|output|ans|a|res|\d+)|[^.]*))");
    if ((clues.kind != FileKind::other && clues.kind != FileKind::by_product) ||
        !text_file.match(clues.own_name))
        return;
    const auto is_strong = [](const Mention& mention) { return mention.kind >= Mention::Kind::near_miss; };
    Part& last = clues.parts.back();
    std::set<std::size_t> named;
    for (const Part& part : clues.parts) {
        for (const Mention& mention : part.mentions) {
            if (is_strong(mention) || &part != &last) named.insert(mention.problem);
        }
    }
    std::vector<std::size_t> fitting;
    for (std::size_t index = 0; index < problems.size(); ++index) {
        if (takes_outputs(problems[index].task) && (named.empty() || named.contains(index)) &&
            !judge::match_outputs(problems[index], {{clues.own_name, clues.file->path}}).files.empty())
            fitting.push_back(index);
    }
    if (fitting.empty()) return;
    clues.kind = FileKind::output;
    if (std::ranges::any_of(last.mentions, is_strong)) return;
    last.text.clear();
    last.mentions.clear();
    if (named.empty() && fitting.size() == 1) last.mentions.push_back({fitting.front()});
}

/// The part, and whether something stands before the problem's name there.
using Position = std::pair<std::size_t, bool>;
using Votes = std::map<Position, std::size_t>;

Position position_of(const Clues& clues, std::size_t part, const Mention& mention) {
    return {part, !is_filler(clues.parts[part].text.substr(0, mention.begin))};
}

Votes count_votes(const std::vector<Clues>& files) {
    Votes votes;
    for (const Clues& clues : files) {
        std::set<std::size_t> problems;
        std::vector<Position> positions;
        for (std::size_t part = 0; part < clues.parts.size(); ++part) {
            for (const Mention& mention : clues.parts[part].mentions) {
                problems.insert(mention.problem);
                positions.push_back(position_of(clues, part, mention));
            }
        }
        if (!clues.is_gradable() || problems.size() != 1) continue;
        for (const Position& position : positions) ++votes[position];
    }
    return votes;
}

/// Unlike a first name before a surname.
bool stands_alone(const Part& part, const Mention& mention) {
    return is_filler(part.text.substr(0, mention.begin) + " " + part.text.substr(mention.end));
}

void choose_mention(Clues& clues, Votes& votes) {
    clues.mention.reset();
    const auto merit = [&](std::size_t part, const Mention& mention) {
        return std::tuple(mention.kind >= Mention::Kind::near_miss,
                          part + 1 == clues.parts.size() || stands_alone(clues.parts[part], mention),
                          mention.kind == Mention::Kind::label, votes[position_of(clues, part, mention)],
                          mention.kind, part, mention.begin);
    };
    for (std::size_t part = 0; part < clues.parts.size(); ++part) {
        for (const Mention& mention : clues.parts[part].mentions) {
            if (clues.mention && merit(part, mention) < merit(clues.mention_part, *clues.mention)) continue;
            clues.mention = mention;
            clues.mention_part = part;
        }
    }
}

/// What the programs in one folder or archive show it to be.
struct Role {
    bool names_problem = false;
    bool holds_problems = false;  ///< Something within it names one.
    bool is_overruled = false;    ///< Something within it names another than it does.
};

/// By the place of the folder around them, and then their own.
std::map<std::string, std::map<std::string, Role>> roles_of(const std::vector<Clues>& files) {
    std::map<std::string, std::map<std::string, Role>> roles;
    for (const Clues& clues : files) {
        for (std::size_t part = 0; clues.is_gradable() && part + 1 < clues.parts.size(); ++part) {
            Role& role = roles[part == 0 ? "" : clues.place_of(part - 1)][clues.place_of(part)];
            const std::vector<Mention>& mentions = clues.parts[part].mentions;
            role.names_problem = !mentions.empty();
            if (!clues.mention || clues.mention_part <= part) continue;
            role.holds_problems = true;
            if (role.names_problem &&
                std::ranges::count(mentions, clues.mention->problem, &Mention::problem) == 0)
                role.is_overruled = true;
        }
    }
    return roles;
}

/// For each folder, by how many its contestants' folders outnumber its problems'.
std::map<std::string, int> people_beyond_problems(
    const std::map<std::string, std::map<std::string, Role>>& roles) {
    std::map<std::string, int> people_ahead;
    for (const auto& [around, folders] : roles) {
        for (const auto& [place, role] : folders) {
            if (role.is_overruled || (role.holds_problems && !role.names_problem)) {
                ++people_ahead[around];
            } else if (role.names_problem) {
                --people_ahead[around];
            }
        }
    }
    return people_ahead;
}

/// Folders side by side are mostly of one kind. Among contestants', "Max" is a contestant's too; and among
/// problems', "min" is that of a problem which the contest lacks.
void follow_neighbours(std::vector<Clues>& files) {
    const auto roles = roles_of(files);
    std::map<std::string, int> people_ahead = people_beyond_problems(roles);
    for (Clues& clues : files) {
        const std::size_t folders = clues.parts.size() - (clues.kind == FileKind::empty_folder ? 0 : 1);
        for (std::size_t index = 0; index < folders; ++index) {
            Part& part = clues.parts[index];
            const std::string around = index == 0 ? "" : clues.place_of(index - 1);
            const bool has_role = roles.contains(around) && roles.at(around).contains(clues.place_of(index));
            const Role role = has_role ? roles.at(around).at(clues.place_of(index)) : Role();
            const bool is_unknown_problem =
                has_role && !role.names_problem && !role.holds_problems && people_ahead[around] < -1;
            if (role.is_overruled || (part.is_folder && people_ahead[around] > 0)) part.mentions.clear();
            if (is_unknown_problem && part.is_folder && part.stamps.person.empty()) part.text.clear();
        }
    }
}

}  // namespace

std::string Clues::place_of(std::size_t part) const {
    return os::join({file->parts.begin(), file->parts.begin() + static_cast<std::ptrdiff_t>(part) + 1}, "/");
}

std::vector<Clues> read_clues(const Inbox& inbox, const std::vector<problem::Problem>& problems,
                              const ProblemNames& names, const judge::Languages& languages) {
    std::vector<Clues> files;
    for (const InboxFile& file : inbox.files)
        recognise_output(files.emplace_back(clues_of(file, names, languages)), problems);
    Votes votes = count_votes(files);
    for (Clues& clues : files) choose_mention(clues, votes);
    follow_neighbours(files);
    for (Clues& clues : files) choose_mention(clues, votes);
    return files;
}

}  // namespace grader::contest
