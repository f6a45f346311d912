#include "os/error.h"
#include "os/hash.h"
#include "problem/names.h"
#include "queue/fields.h"
#include "queue/files.h"
#include "queue/manifest.h"

namespace grader::queue {
namespace {

using report::Json;

using problem::name_of;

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
        json.set("tests", write_tests(problem)).set("samples", list_of(problem.samples));
        json.set("subtasks", write(problem.subtasks));
        if (problem.score_tree) json.set("score_tree", write(*problem.score_tree));
        json.set("preferred_languages", list_of(problem.preferred_languages));
        json.set("pending", write_pending(problem));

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

    /// Null for no path.
    Json write(const fs::path& path) {
        if (path.empty()) return {};
        if (!fs::is_regular_file(path)) throw InputError(path, 0, "the package lacks this file", "add it");
        const Bytes size(fs::file_size(path));
        if (size > largest_file) {
            throw InputError(path, 0, "a queue takes files of at most " + to_string(largest_file),
                             "grade without --queue, or make the file smaller");
        }
        std::string& hash = hashes_[path];
        if (hash.empty()) hash = os::hash_file(path);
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
            .set("protocol", name_of(program.protocol, problem::protocol_names))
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
                             {"fold", name_of(group.fold, problem::fold_names)},
                             {"scale", group.scale},
                             {"accept", name_of(group.accept, problem::accept_names)},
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

    Json write_tests(const problem::Problem& problem) {
        std::vector<problem::Test> tests = problem.tests;
        for (const problem::Recipe& recipe : problem.pending.inputs) tests[recipe.test].input.clear();
        for (const problem::TestIndex index : problem.pending.answers) tests[index].answer.clear();
        return write(tests);
    }

    Json write_pending(const problem::Problem& problem) {
        const problem::Pending& pending = problem.pending;
        Json json = Json::object({{"inputs", write(pending.inputs)}, {"answers", list_of(pending.answers)}});
        if (!pending.answers.empty() && problem.reference() != nullptr)
            json.set("reference", write(problem.reference()->source));
        if (const std::optional<problem::TimeLimitRule>& rule = pending.time_limit) {
            json.set("time_limit", Json::object({{"solutions", write(rule->solutions)},
                                                 {"multiplier", rule->multiplier},
                                                 {"resolution_us", rule->resolution.count()}}));
        }
        return json;
    }

    Json write(const problem::Recipe& recipe) {
        return Json::object({{"test", recipe.test},
                             {"generator", write(recipe.generator)},
                             {"arguments", list_of(recipe.arguments)},
                             {"output_file", recipe.output_file}});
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
        return Json::object({{"layout", name_of(comparer.layout, problem::layout_names)},
                             {"ignore_case", comparer.ignore_case},
                             {"absolute_tolerance", number_or_null(comparer.absolute_tolerance)},
                             {"relative_tolerance", number_or_null(comparer.relative_tolerance)},
                             {"exact_integers", comparer.exact_integers}});
    }

    static Json write(const problem::Subtask& subtask) {
        return Json::object({{"name", subtask.name},
                             {"points", subtask.points},
                             {"scoring", name_of(subtask.scoring, problem::scoring_names)},
                             {"tests", list_of(subtask.tests)}});
    }

    Manifest manifest_;
    std::map<fs::path, std::string> hashes_;
    Bytes total_;
};

}  // namespace

Manifest describe_package(const problem::Problem& problem) {
    return Writer().write(problem);
}

}  // namespace grader::queue
