#include "formats/native/read_programs.h"
#include "formats/package_path.h"

namespace grader::formats {
namespace {

using problem::Problem;
using problem::Solution;
using problem::Yaml;

std::vector<Verdict> read_verdicts(const Yaml& value) {
    std::vector<Verdict> verdicts;
    for (const Yaml& name : value.is_list() ? value.items() : std::vector{value}) {
        verdicts.push_back(
            static_cast<Verdict>(name.choice({"AC", "PARTIAL", "WA", "TLE", "MLE", "OLE", "RE", "CE"})));
    }
    return verdicts;
}

template <typename Value>
std::map<std::string, Value> by_subtask(const Yaml* map, const Problem& problem, Value (*read)(const Yaml&)) {
    std::map<std::string, Value> values;
    if (map == nullptr) return values;
    require_subtask_keys(*map, problem);
    for (const Yaml& entry : map->entries()) values[entry.key()] = read(entry);
    return values;
}

Solution read_expectations(const Yaml& value, const Problem& problem) {
    Solution solution;
    if (const Yaml* reference = value.find("reference")) {
        solution.reference = reference->boolean();
        if (solution.reference && problem.reference() != nullptr)
            reference->fail("two solutions are marked as the reference", "keep 'reference: true' on one");
        if (solution.reference && value.find("file") == nullptr)
            reference->fail("the reference must be a program", "name it under the key 'file'");
    }
    if (const Yaml* score = value.find("score"); score != nullptr && score->is_list()) {
        solution.score_range = range_in(*score);
    } else if (score != nullptr) {
        solution.score = score->number();
    }
    if (const Yaml* verdict = value.find("verdict")) solution.verdicts = read_verdicts(*verdict);
    if (const Yaml* verdict = value.find("required")) solution.required = read_verdicts(*verdict);
    if (const Yaml* flag = value.find("judged_as_a_whole")) solution.is_judged_as_a_whole = flag->boolean();
    solution.expect = by_subtask(value.find("expect"), problem, read_verdicts);
    solution.required_in = by_subtask(value.find("required_in"), problem, read_verdicts);
    solution.subtask_points = by_subtask(value.find("points"), problem, range_in);
    return solution;
}

void add_solution(const Yaml& value, Import& import) {
    value.allow_keys({"file", "extra_files", "language", "outputs", "reference", "score", "points", "verdict",
                      "expect", "required", "required_in", "judged_as_a_whole"});
    Solution solution = read_expectations(value, import.problem());
    const Yaml* outputs = value.find("outputs");
    if (outputs == nullptr) static_cast<void>(value.at("file"));
    import.tolerate(problem::Flaw::Part::solutions, value, [&] {
        if (outputs != nullptr) solution.outputs = read_files(*outputs, import);
        if (value.find("file") != nullptr) {
            solution.source = read_source(value, import);
        } else if (solution.outputs.empty()) {
            outputs->fail("this solution has no files", "name its output files, or a folder of them");
        } else {
            solution.source = {.name = outputs->texts().front(), .origin = origin_of(value)};
        }
        import.problem().solutions.push_back(std::move(solution));
    });
}

}  // namespace

void read_solutions(const Yaml& document, Import& import) {
    if (const Yaml* solutions = document.find("solutions")) {
        for (const Yaml& item : solutions->items()) add_solution(item, import);
    }
}

}  // namespace grader::formats
