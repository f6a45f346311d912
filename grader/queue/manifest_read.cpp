#include <algorithm>
#include <set>

#include "problem/names.h"
#include "problem/task_parts.h"
#include "queue/fields.h"
#include "queue/files.h"
#include "queue/manifest.h"

namespace grader::queue {
namespace {

constexpr double largest_multiplier = 1e6;
constexpr double largest_number = 1e100;
constexpr Duration longest_time = std::chrono::days(1);
constexpr Bytes most_memory = gib(1024);

double read_amount(const Field& field) {
    return field.number(0, largest_number);
}

double read_points(const Field& field) {
    return field.number(-largest_number, largest_number);
}

std::string read_optional_path(const Field& field) {
    return field.text().empty() ? "" : field.relative_path();
}

problem::Limits read_limits(const Field& field, bool is_time_pending) {
    return {.time = Duration(field["time_us"].count(is_time_pending ? 0 : 1, longest_time.count())),
            .memory = Bytes(field["memory_bytes"].count(1, most_memory.count())),
            .output = Bytes(field["output_bytes"].count(1, most_memory.count()))};
}

problem::Comparer read_comparer(const Field& field) {
    const auto tolerance = [&](std::string_view key) {
        return field[key].is_absent() ? std::nullopt : std::optional(read_amount(field[key]));
    };
    return {.layout = static_cast<problem::Comparer::Layout>(field["layout"].choice(problem::layout_names)),
            .ignore_case = field["ignore_case"].flag(),
            .absolute_tolerance = tolerance("absolute_tolerance"),
            .relative_tolerance = tolerance("relative_tolerance"),
            .exact_integers = field["exact_integers"].flag()};
}

std::size_t read_index(const Field& field, std::size_t size) {
    const std::size_t index = field.count();
    if (index >= size) field.fail("less than " + std::to_string(size));
    return index;
}

std::vector<std::size_t> read_indices(const Field& field, std::size_t size) {
    std::vector<std::size_t> indices;
    for (const Field& item : field.items()) indices.push_back(read_index(item, size));
    return indices;
}

template <typename Items, typename Key>
bool has_repeats(const Items& items, const Key& key) {
    std::set<std::size_t> seen;
    return std::ranges::any_of(items,
                               [&](const auto& item) { return !seen.insert(std::invoke(key, item)).second; });
}

/// It may refer only to groups before its own `position`, so the tree has no cycle.
problem::ScoreGroup read_group(const Field& field, std::size_t position, const problem::Problem& problem) {
    problem::ScoreGroup group{
        .name = field["name"].text(),
        .fold = static_cast<problem::ScoreGroup::Fold>(field["fold"].choice(problem::fold_names)),
        .scale = read_points(field["scale"]),
        .accept = static_cast<problem::ScoreGroup::Accept>(field["accept"].choice(problem::accept_names)),
        .stops_on_reject = field["stops_on_reject"].flag(),
        .reports_worst_error = field["reports_worst_error"].flag(),
        .prerequisites = read_indices(field["prerequisites"], position),
        .grader_arguments = field["grader_arguments"].words()};
    for (const Field& member : field["members"].items()) {
        const bool is_test = member["is_test"].flag();
        group.members.push_back({is_test,
                                 read_index(member["index"], is_test ? problem.tests.size() : position),
                                 read_points(member["accepted_points"]),
                                 read_points(member["rejected_points"]), member["is_counted"].flag()});
    }
    if (!field["subtask"].is_absent()) group.subtask = read_index(field["subtask"], problem.subtasks.size());
    return group;
}

class Reader {
public:
    explicit Reader(fs::path root) : root_(std::move(root)) {}

    problem::Problem read(const Field& manifest) {
        problem::Problem problem{
            .root = root_,
            .limits = read_limits(manifest["limits"], !manifest["pending"]["time_limit"].is_absent())};
        problem::TaskParts parts{.files = {read_optional_path(manifest["input_file"]),
                                           read_optional_path(manifest["output_file"])}};
        if (manifest["checker"].is_absent()) {
            parts.checker = read_comparer(manifest["comparer"]);
        } else {
            parts.checker = read_program(manifest["checker"]);
        }
        if (!manifest["interactor"].is_absent()) parts.interactor = read_program(manifest["interactor"]);
        if (!manifest["pipes"].is_absent())
            parts.pipes = static_cast<problem::Pipes>(manifest["pipes"].choice(problem::pipes_names));
        if (!manifest["most_passes"].is_absent())
            parts.most_passes = manifest["most_passes"].count(1, problem::most_passes_allowed);
        problem.task = problem::make_task(parts, {});
        for (const Field& main : manifest["jury_mains"].items()) {
            problem.jury_mains[main["language"].word()] = {read_source_files(main["files"]),
                                                           read_optional_path(main["submission_name"]),
                                                           main["starts_program"].flag()};
        }
        for (const Field& test : manifest["tests"].items()) problem.tests.push_back(read_test(test));
        problem.samples = read_indices(manifest["samples"], problem.tests.size());
        for (const Field& item : manifest["subtasks"].items()) {
            problem::Subtask& subtask = problem.subtasks.emplace_back();
            subtask.name = item["name"].text();
            subtask.points = read_points(item["points"]);
            subtask.scoring = static_cast<problem::Scoring>(item["scoring"].choice(problem::scoring_names));
            subtask.tests = read_indices(item["tests"], problem.tests.size());
            if (subtask.tests.empty()) item["tests"].fail("not empty");
        }
        if (!manifest["score_tree"].is_absent())
            problem.score_tree = read_tree(manifest["score_tree"], problem);
        problem.preferred_languages = manifest["preferred_languages"].words();
        read_pending(manifest["pending"], problem);
        return problem;
    }

    void place_files(const PlaceFile& place) const {
        for (const auto& [path, file] : wanted_) place(file.hash, file.size, path);
    }

private:
    struct Wanted {
        std::string hash;
        Bytes size;
    };

    /// Each lies in a folder named by its hash, so no two can collide, whatever their names.
    fs::path read_file(const Field& field, const std::string& name = "data") {
        const Wanted file{field["sha256"].hash(), Bytes(field["size"].count(0, largest_file.count()))};
        fs::path path = root_ / file.hash / name;
        if (wanted_.emplace(path, file).second) total_ += file.size;
        if (total_ > largest_package) throw Malformed("the package exceeds " + to_string(largest_package));
        return path;
    }

    /// A pending file gets a path at which there is nothing.
    fs::path read_data(const Field& field) {
        return field.is_absent() ? root_ / "pending" : read_file(field);
    }

    std::vector<problem::SourceFile> read_source_files(const Field& field) {
        std::vector<problem::SourceFile> files;
        for (const Field& item : field.items()) {
            const fs::path own_name = item["own_name"].relative_path();
            files.push_back({item["name"].relative_path(), read_file(item, own_name.filename()),
                             item["included"].flag()});
        }
        return files;
    }

    problem::Source read_source(const Field& field) {
        problem::Source source{field["name"].word(), read_source_files(field["files"]),
                               field["language"].word()};
        if (source.files.empty()) field["files"].fail("not empty");
        return source;
    }

    problem::JuryProgram read_program(const Field& field) {
        return {read_source(field),
                static_cast<problem::Protocol>(field["protocol"].choice(problem::protocol_names)),
                field["arguments"].words()};
    }

    problem::ScoreTree read_tree(const Field& field, const problem::Problem& problem) {
        problem::ScoreTree tree{
            .max_score = read_points(field["max_score"]),
            .reason = field["reason"].text(),
            .matters_only_for_partial_scores = field["matters_only_for_partial_scores"].flag()};
        if (!field["grader"].is_absent()) tree.grader = read_source(field["grader"]);
        for (const Field& item : field["groups"].items()) {
            tree.groups.push_back(read_group(item, tree.groups.size(), problem));
            if (tree.groups.back().fold == problem::ScoreGroup::Fold::grader && !tree.grader)
                field["grader"].fail("given");
        }
        if (tree.groups.empty()) field["groups"].fail("not empty");
        return tree;
    }

    void read_pending(const Field& field, problem::Problem& problem) {
        problem::Pending& pending = problem.pending;
        for (const Field& recipe : field["inputs"].items()) {
            pending.inputs.push_back({read_index(recipe["test"], problem.tests.size()),
                                      read_source(recipe["generator"]), recipe["arguments"].words(),
                                      read_optional_path(recipe["output_file"])});
        }
        pending.answers = read_indices(field["answers"], problem.tests.size());
        // Tests are made side by side, so each must be made once.
        if (has_repeats(pending.inputs, &problem::PendingInput::test) ||
            has_repeats(pending.answers, std::identity()))
            field.fail("free of repeated tests");
        if (!field["reference"].is_absent())
            problem.solutions.push_back({.source = read_source(field["reference"]), .reference = true});

        const Field rule = field["time_limit"];
        if (rule.is_absent()) return;
        pending.time_limit = {.multiplier = rule["multiplier"].number(0, largest_multiplier),
                              .resolution = Duration(rule["resolution_us"].count(1, longest_time.count()))};
        for (const Field& solution : rule["solutions"].items())
            pending.time_limit->solutions.push_back(read_source(solution));
    }

    problem::Test read_test(const Field& field) {
        return {.name = field["name"].text(),
                .input = read_data(field["input"]),
                .answer = read_data(field["answer"]),
                .checker_arguments = field["checker_arguments"].words(),
                .full_points = problem::FullPoints::decode(field["full_points"].number(-1, largest_number)),
                .weight = read_amount(field["weight"])};
    }

    fs::path root_;
    std::map<fs::path, Wanted> wanted_;
    Bytes total_;
};

}  // namespace

problem::Problem rebuild_package(std::string_view text, const fs::path& root, const PlaceFile& place) {
    Reader reader(root);
    problem::Problem problem = reader.read(Field::of_message(text));
    reader.place_files(place);
    return problem;
}

}  // namespace grader::queue
