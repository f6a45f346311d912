#include "queue/manifest.h"

#include <algorithm>

#include "os/error.h"
#include "os/hash.h"
#include "queue/fields.h"
#include "queue/files.h"

namespace grader::queue {
namespace {

using report::Json;

// In the order of their enumerations.
const std::vector<std::string> layout_names{"tokens", "lines", "filled_lines", "exact"};
const std::vector<std::string> protocol_names{"testlib", "kattis", "cms", "dmoj"};
const std::vector<std::string> scoring_names{"min", "sum"};
const std::vector<std::string> fold_names{"sum", "mean", "min", "max", "product", "grader"};
const std::vector<std::string> accept_names{"if_all", "if_any", "always"};

constexpr double largest_number = 1e100;
constexpr Duration longest_time = std::chrono::days(1);
constexpr Bytes most_memory = gib(1024);

template <typename Enumeration>
Json name_of(Enumeration value, const std::vector<std::string>& names) {
    return names.at(static_cast<std::size_t>(value));
}

template <typename Items>
Json list_of(const Items& items) {
    return Json::array(items, [](const auto& item) { return Json(item); });
}

Json number_or_null(const std::optional<double>& number) {
    return number ? Json(*number) : Json();
}

class Writer {
public:
    Manifest write(const problem::Problem& problem) {
        Json json = new_message();
        json.set("limits", Json::object({{"time_us", problem.limits.time.count()},
                                         {"memory_bytes", problem.limits.memory.count()},
                                         {"output_bytes", problem.limits.output.count()}}));
        json.set("input_file", problem.input_file).set("output_file", problem.output_file);
        if (const auto* comparer = std::get_if<problem::Comparer>(&problem.checker)) {
            json.set("comparer", write(*comparer));
        } else {
            json.set("checker", write(std::get<problem::JuryProgram>(problem.checker)));
        }
        if (problem.interactor) json.set("interactor", write(*problem.interactor));
        json.set("jury_mains", Json::array(problem.jury_mains, [&](const auto& entry) {
                     return write(entry.second).set("language", entry.first);
                 }));
        json.set("tests", write(problem.tests)).set("samples", list_of(problem.samples));
        json.set("subtasks", write(problem.subtasks));
        json.set("preferred_languages", list_of(problem.preferred_languages));
        if (problem.score_tree) json.set("score_tree", write(*problem.score_tree));

        manifest_.text = json.dump();
        if (total_ > largest_package || Bytes(manifest_.text.size()) > largest_manifest) {
            throw InputError(problem.root, 0,
                             "the package is too large for a queue, which takes " +
                                 to_string(largest_package) + " of files and a list of them of " +
                                 to_string(largest_manifest),
                             "grade it without --queue");
        }
        return std::move(manifest_);
    }

private:
    template <typename Item>
    Json write(const std::vector<Item>& items) {
        return Json::array(items, [this](const Item& item) { return this->write(item); });
    }

    Json write(const fs::path& path) {
        const Bytes size(fs::file_size(path));
        if (size > largest_file) {
            throw InputError(path, 0, "a queue takes files of at most " + to_string(largest_file),
                             "grade without --queue, or make the file smaller");
        }
        const std::string hash = os::hash_file(path);
        if (manifest_.files.emplace(hash, path).second) total_ += size;
        return Json::object({{"sha256", hash}, {"size", size.count()}});
    }

    Json write(const problem::SourceFile& file) {
        // The judge tells a file's language by its own name, and shows the compiler the other.
        return write(file.path)
            .set("name", file.name)
            .set("own_name", file.path.filename().string())
            .set("included", file.is_included);
    }

    Json write(const problem::Source& source) {
        return Json::object(
            {{"name", source.name}, {"language", source.language}, {"files", write(source.files)}});
    }

    Json write(const problem::JuryProgram& program) {
        return write(program.source)
            .set("protocol", name_of(program.protocol, protocol_names))
            .set("arguments", list_of(program.arguments));
    }

    Json write(const problem::ScoreTree& tree) {
        return Json::object({{"groups", write(tree.groups)},
                             {"grader", tree.grader ? write(*tree.grader) : Json()},
                             {"max_score", tree.max_score},
                             {"reason", tree.reason},
                             {"matters_only_for_partial_scores", tree.matters_only_for_partial_scores}});
    }

    Json write(const problem::ScoreGroup& group) {
        return Json::object({{"name", group.name},
                             {"members", write(group.members)},
                             {"fold", name_of(group.fold, fold_names)},
                             {"scale", group.scale},
                             {"accept", name_of(group.accept, accept_names)},
                             {"stops_on_reject", group.stops_on_reject},
                             {"reports_worst_error", group.reports_worst_error},
                             {"prerequisites", list_of(group.prerequisites)},
                             {"grader_arguments", list_of(group.grader_arguments)},
                             {"subtask", group.subtask ? Json(*group.subtask) : Json()}});
    }

    static Json write(const problem::ScoreGroup::Member& member) {
        return Json::object({{"is_test", member.is_test},
                             {"index", member.index},
                             {"accepted_points", member.accepted_points},
                             {"rejected_points", member.rejected_points},
                             {"is_counted", member.is_counted}});
    }

    Json write(const problem::JuryMain& main) {
        return Json::object({{"files", write(main.files)},
                             {"submission_name", main.submission_name},
                             {"starts_program", main.starts_program}});
    }

    Json write(const problem::Test& test) {
        return Json::object({{"name", test.name},
                             {"input", write(test.input)},
                             {"answer", write(test.answer)},
                             {"checker_arguments", list_of(test.checker_arguments)},
                             {"full_points", test.full_points},
                             {"weight", test.weight}});
    }

    static Json write(const problem::Comparer& comparer) {
        return Json::object({{"layout", name_of(comparer.layout, layout_names)},
                             {"ignore_case", comparer.ignore_case},
                             {"absolute_tolerance", number_or_null(comparer.absolute_tolerance)},
                             {"relative_tolerance", number_or_null(comparer.relative_tolerance)},
                             {"exact_integers", comparer.exact_integers}});
    }

    static Json write(const problem::Subtask& subtask) {
        return Json::object({{"name", subtask.name},
                             {"points", subtask.points},
                             {"scoring", name_of(subtask.scoring, scoring_names)},
                             {"tests", list_of(subtask.tests)}});
    }

    Manifest manifest_;
    Bytes total_;
};

double read_amount(const Field& field) {
    return field.number(0, largest_number);
}

double read_points(const Field& field) {
    return field.number(-largest_number, largest_number);
}

std::string read_optional_path(const Field& field) {
    return field.text().empty() ? "" : field.relative_path();
}

problem::Limits read_limits(const Field& field) {
    return {.time = Duration(field["time_us"].count(1, longest_time.count())),
            .memory = Bytes(field["memory_bytes"].count(1, most_memory.count())),
            .output = Bytes(field["output_bytes"].count(1, most_memory.count()))};
}

problem::Comparer read_comparer(const Field& field) {
    const auto tolerance = [&](std::string_view key) {
        return field[key].is_absent() ? std::nullopt : std::optional(read_amount(field[key]));
    };
    return {.layout = static_cast<problem::Comparer::Layout>(field["layout"].choice(layout_names)),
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

/// It may refer only to groups before its own `position`, so the tree has no cycle.
problem::ScoreGroup read_group(const Field& field, std::size_t position, const problem::Problem& problem) {
    problem::ScoreGroup group{
        .name = field["name"].text(),
        .fold = static_cast<problem::ScoreGroup::Fold>(field["fold"].choice(fold_names)),
        .scale = read_points(field["scale"]),
        .accept = static_cast<problem::ScoreGroup::Accept>(field["accept"].choice(accept_names)),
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
        problem::Problem problem{.root = root_,
                                 .limits = read_limits(manifest["limits"]),
                                 .input_file = read_optional_path(manifest["input_file"]),
                                 .output_file = read_optional_path(manifest["output_file"])};
        if (manifest["checker"].is_absent()) {
            problem.checker = read_comparer(manifest["comparer"]);
        } else {
            problem.checker = read_program(manifest["checker"]);
        }
        if (!manifest["interactor"].is_absent()) problem.interactor = read_program(manifest["interactor"]);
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
            subtask.scoring = static_cast<problem::Scoring>(item["scoring"].choice(scoring_names));
            subtask.tests = read_indices(item["tests"], problem.tests.size());
            if (subtask.tests.empty()) item["tests"].fail("not empty");
        }
        if (!manifest["preferred_languages"].is_absent())
            problem.preferred_languages = manifest["preferred_languages"].words();
        if (!manifest["score_tree"].is_absent())
            problem.score_tree = read_tree(manifest["score_tree"], problem);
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
        return {read_source(field), static_cast<problem::Protocol>(field["protocol"].choice(protocol_names)),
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

    problem::Test read_test(const Field& field) {
        return {.name = field["name"].text(),
                .input = read_file(field["input"]),
                .answer = read_file(field["answer"]),
                .checker_arguments = field["checker_arguments"].words(),
                .full_points = read_amount(field["full_points"]),
                .weight = read_amount(field["weight"])};
    }

    fs::path root_;
    std::map<fs::path, Wanted> wanted_;
    Bytes total_;
};

}  // namespace

Manifest describe_package(const problem::Problem& problem) {
    return Writer().write(problem);
}

problem::Problem rebuild_package(std::string_view text, const fs::path& root, const PlaceFile& place) {
    Reader reader(root);
    problem::Problem problem = reader.read(Field::of_message(text));
    reader.place_files(place);
    return problem;
}

}  // namespace grader::queue
