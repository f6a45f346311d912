// The jury's solutions, and what is expected of them.

#include <fmt/core.h>

#include "formats/native/write_parts.h"
#include "os/text.h"
#include "problem/yaml.h"

namespace grader::formats::native_writing {
namespace {

using problem::yaml_quote;

std::string verdict_list(const std::vector<Verdict>& verdicts) {
    Words names;
    for (const Verdict verdict : verdicts) names.push_back(to_string(verdict));
    return names.size() == 1 ? names[0] : "[" + os::join(names, ", ") + "]";
}

std::string range_text(const problem::PointRange& range) {
    return range.least == range.most ? fmt::format("{}", range.least)
                                     : fmt::format("[{}, {}]", range.least, range.most);
}

template <typename Value>
void add_by_subtask(const SubtaskNames& names, const std::string& key,
                    const std::map<std::string, Value>& values, std::string (*text_of)(const Value&),
                    Words& keys) {
    Words entries;
    for (const auto& [name, value] : values) {
        if (names.contains(name)) entries.push_back(yaml_quote(names.at(name)) + ": " + text_of(value));
    }
    if (!entries.empty()) keys.push_back(key + ": " + flow_map(entries));
}

}  // namespace

std::string write_solutions(Draft& draft, const SubtaskNames& names) {
    std::string text;
    if (!draft.problem.solutions.empty()) text += "\nsolutions:\n";
    for (std::size_t index = 0; index < draft.problem.solutions.size(); ++index) {
        const problem::Solution& solution = draft.problem.solutions[index];
        std::string path;
        Words keys = solution.source.files.empty() ? Words() : source_keys(draft, solution.source, &path);
        if (!solution.outputs.empty()) {
            keys.push_back(
                "outputs: " +
                add_named_files(
                    draft, solution.outputs,
                    "outputs/" + safe_name(fs::path(solution.source.name).stem().string(), "solution")));
        } else if (!path.empty()) {
            draft.result.solutions[index] = path;
        }
        if (solution.reference) keys.emplace_back("reference: true");
        if (solution.score) keys.push_back(fmt::format("score: {}", *solution.score));
        if (const auto& range = solution.score_range; range && !solution.score)
            keys.push_back(fmt::format("score: [{}, {}]", range->least, range->most));
        if (!solution.verdicts.empty()) keys.push_back("verdict: " + verdict_list(solution.verdicts));
        if (!solution.required.empty()) keys.push_back("required: " + verdict_list(solution.required));
        if (solution.is_judged_as_a_whole) keys.emplace_back("judged_as_a_whole: true");
        add_by_subtask(names, "expect", solution.expect, verdict_list, keys);
        add_by_subtask(names, "required_in", solution.required_in, verdict_list, keys);
        add_by_subtask(names, "points", solution.subtask_points, range_text, keys);
        text += "  - " + flow_map(keys) + "\n";
    }
    return text;
}

}  // namespace grader::formats::native_writing
