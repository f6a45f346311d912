#include "formats/plain/layout.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/import.h"
#include "formats/plain/name.h"
#include "os/text.h"

namespace grader::formats::plain {
namespace {

using Names = std::vector<std::string>;

std::string folder_of(const Pair& test) {
    return test.name.substr(0, test.name.rfind('/') + 1);
}

/// In the order in which their keys first come.
std::vector<Group> grouped(const std::vector<Pair>& tests, const Names& keys) {
    std::vector<Group> groups;
    std::map<std::string, std::size_t> positions;
    for (std::size_t index = 0; index < tests.size(); ++index) {
        const auto [position, is_new] = positions.try_emplace(keys[index], groups.size());
        if (is_new) groups.push_back({keys[index]});
        groups[position->second].tests.push_back(tests[index]);
    }
    return groups;
}

/// How many tokens all names start with.
std::size_t shared_tokens(const std::vector<std::vector<Token>>& names) {
    std::size_t count = names.front().size();
    for (const std::vector<Token>& name : names) {
        const auto end = std::ranges::mismatch(name, names.front(), {}, &Token::text, &Token::text).in1;
        count = std::min(count, static_cast<std::size_t>(end - name.begin()));
    }
    return count;
}

/// A name's group is what it has up to the first number in which names differ: 2 in sum.2a and in sum_2_07.
std::vector<Group> groups_in_names(const std::vector<Pair>& tests) {
    std::vector<std::vector<Token>> names;
    for (const Pair& test : tests) names.push_back(tokens_of(test.name.substr(folder_of(test).size())));
    const std::size_t shared = shared_tokens(names);
    Names keys;
    for (const std::vector<Token>& name : names) {
        std::string key;
        std::size_t position = shared;
        for (; position < name.size() && !name[position].is_number; ++position) key += name[position].text;
        if (position == name.size()) return {};
        keys.push_back((key.empty() ? "subtask" : key) + name[position].text);
    }
    std::vector<Group> groups = grouped(tests, keys);
    return groups.size() < tests.size() ? groups : std::vector<Group>();
}

std::vector<Group> groups_in_folders(const std::vector<Pair>& tests) {
    Names keys;
    for (const Pair& test : tests) keys.push_back(folder_of(test));
    const auto [first, last] = std::ranges::minmax(keys);
    const std::size_t shared =
        std::string_view(first.begin(), std::ranges::mismatch(first, last).in1).rfind('/') + 1;
    for (std::string& key : keys) {
        key = os::replace_all(os::excerpt(os::join(os::split(key.substr(shared), "/"), "-"), 150), "\\", "-");
        if (key.empty()) key = "tests";
    }
    return grouped(tests, keys);
}

std::string pattern_in(const Names& paths) {
    const std::string& first = paths.front();
    if (paths.size() == 1) return first;
    std::size_t head = first.size();
    std::size_t shortest = first.size();
    for (const std::string& path : paths) {
        head =
            std::min(head, static_cast<std::size_t>(std::ranges::mismatch(path, first).in1 - path.begin()));
        shortest = std::min(shortest, path.size());
    }
    std::size_t tail = shortest - head;
    for (const std::string& path : paths) {
        const auto end = std::mismatch(path.rbegin(), path.rend(), first.rbegin(), first.rend()).first;
        tail = std::min(tail, static_cast<std::size_t>(end - path.rbegin()));
    }
    // Neither a number nor a letter of several bytes is cut in two.
    const auto is_continuation = [&](std::size_t place) { return (first[place] & 0xC0) == 0x80; };
    while (head > 0 && (first[head - 1] == '0' || is_continuation(head))) --head;
    while (tail > 0 && is_continuation(first.size() - tail)) --tail;
    return first.substr(0, head) + "*" + first.substr(first.size() - tail);
}

bool is_checker(const std::string& path) {
    const std::string name = os::lower_case(path.substr(path.rfind('/') + 1));
    return !may_be_test(name) && (name.starts_with("check") || name.starts_with("interactor"));
}

}  // namespace

Pair pattern_of(const std::vector<Pair>& tests) {
    Names inputs;
    Names answers;
    for (const Pair& test : tests) {
        inputs.push_back(test.input);
        answers.push_back(test.answer);
    }
    return {pattern_in(inputs), pattern_in(answers)};
}

std::string Layout::assumptions() const {
    std::vector<Pair> tests;
    Names names;
    for (const Group& group : subtasks) {
        tests.insert(tests.end(), group.tests.begin(), group.tests.end());
        names.push_back(group.name);
    }
    Pair pattern = pattern_of(tests);
    if (pattern.input == pattern.answer) pattern = {"like " + tests.front().input, tests.front().answer};
    std::string text = fmt::format(
        "there is no problem.yaml, so this is assumed: {} test{} {} with the answers {}; limits of {} and "
        "{}; "
        "outputs compared as tokens; ",
        tests.size(), tests.size() == 1 ? "" : "s", pattern.input, pattern.answer, to_string(assumed_time),
        to_string(assumed_memory));
    text += pays_each_test()
                ? "100 points shared equally by the tests"
                : fmt::format("100 points shared equally by {} subtasks ({}), each paid by its lowest test",
                              names.size(), some_of(names, 10));
    if (!samples.empty())
        text += fmt::format("; no points for the samples {} ({})", pattern_of(samples).input, samples.size());
    if (!checkers.empty()) text += "; " + some_of(checkers, 3) + " is not used";
    return text + ". 'grader init' there writes a problem.yaml to edit";
}

std::optional<Layout> layout_of(const fs::path& folder) {
    const Names files = files_beneath(folder);
    Pairing pairing = pair_files(files);
    require_one_pairing(pairing, folder, {folder});
    std::vector<Pair>& tests = pairing.pairs;
    if (tests.empty()) return std::nullopt;
    Layout layout;
    std::ranges::copy_if(files, std::back_inserter(layout.checkers), is_checker);
    const auto samples =
        std::ranges::stable_partition(tests, [](const Pair& test) { return !names_sample(test.name); });
    if (samples.size() < tests.size()) {
        layout.samples.assign(samples.begin(), samples.end());
        tests.erase(samples.begin(), samples.end());
    }
    layout.subtasks = groups_in_folders(tests);
    if (layout.subtasks.size() < 2) layout.subtasks = groups_in_names(tests);
    if (layout.subtasks.size() < 2) layout.subtasks = {{"all", tests}};
    return layout;
}

}  // namespace grader::formats::plain
