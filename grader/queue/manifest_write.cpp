#include "os/error.h"
#include "os/hash.h"
#include "problem/names.h"
#include "problem/task_parts.h"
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

/// Each struct is taken apart by a structured binding, so a new field stops the build here until someone has
/// decided whether it travels.
class Writer {
public:
    Manifest write(const problem::Problem& problem) {
        const auto [kind, files, checker, interactor, pipes, processes, most_passes] = parts_of(problem.task);
        const auto& [limits, jury_mains, samples, subtasks, score_tree, preferred_languages, pending] =
            std::tie(problem.limits, problem.jury_mains, problem.samples, problem.subtasks,
                     problem.score_tree, problem.preferred_languages, problem.pending);
        Json json = new_message();
        json.set("limits", write(limits)).set("input_file", files.input).set("output_file", files.output);
        if (const auto* comparer = std::get_if<problem::Comparer>(&checker)) {
            json.set("comparer", write(*comparer));
        } else {
            json.set("checker", write(std::get<problem::JuryProgram>(checker)));
        }
        if (interactor) json.set("interactor", write(*interactor));
        if (pipes != problem::Pipes::standard) json.set("pipes", name_of(pipes, problem::pipes_names));
        if (most_passes > 1) json.set("most_passes", most_passes);
        json.set("jury_mains", Json::array(jury_mains, [&](const auto& entry) {
                     return write(entry.second).set("language", entry.first);
                 }));
        json.set("tests", write_tests(problem)).set("samples", list_of(samples));
        json.set("subtasks", write(subtasks));
        if (score_tree) json.set("score_tree", write(*score_tree));
        json.set("preferred_languages", list_of(preferred_languages));
        json.set("pending", write_pending(pending, problem.reference()));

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

    static Json write(const problem::Limits& limits) {
        const auto& [time, memory, output] = limits;
        return Json::object(
            {{"time_us", time.count()}, {"memory_bytes", memory.count()}, {"output_bytes", output.count()}});
    }

    Json write(const problem::SourceFile& file) {
        const auto& [name, path, is_included] = file;
        // The judge tells a file's language by its own name, and shows the compiler the other.
        return write(path)
            .set("name", name)
            .set("own_name", path.filename().string())
            .set("included", is_included);
    }

    Json write(const problem::Source& source) {
        const auto& [name, files, language, origin] = source;
        return Json::object({{"name", name}, {"language", language}, {"files", write(files)}});
    }

    Json write(const problem::JuryProgram& program) {
        const auto& [source, protocol, arguments] = program;
        return write(source)
            .set("protocol", name_of(protocol, problem::protocol_names))
            .set("arguments", list_of(arguments));
    }

    Json write(const problem::ScoreTree& tree) {
        const auto& [groups, grader, max_score, reason, matters_only_for_partial_scores] = tree;
        return Json::object({{"groups", write(groups)},
                             {"grader", grader ? write(*grader) : Json()},
                             {"max_score", max_score},
                             {"reason", reason},
                             {"matters_only_for_partial_scores", matters_only_for_partial_scores}});
    }

    Json write(const problem::ScoreGroup& group) {
        const auto& [name, members, fold, scale, accept, stops_on_reject, reports_worst_error, prerequisites,
                     grader_arguments, subtask, max_points] = group;
        return Json::object({{"name", name},
                             {"members", write(members)},
                             {"fold", name_of(fold, problem::fold_names)},
                             {"scale", scale},
                             {"accept", name_of(accept, problem::accept_names)},
                             {"stops_on_reject", stops_on_reject},
                             {"reports_worst_error", reports_worst_error},
                             {"prerequisites", list_of(prerequisites)},
                             {"grader_arguments", list_of(grader_arguments)},
                             {"subtask", Json::or_null(subtask)}});
    }

    static Json write(const problem::ScoreGroup::Member& member) {
        const auto& [is_test, index, accepted_points, rejected_points, is_counted] = member;
        return Json::object({{"is_test", is_test},
                             {"index", index},
                             {"accepted_points", accepted_points},
                             {"rejected_points", rejected_points},
                             {"is_counted", is_counted}});
    }

    Json write(const problem::JuryMain& main) {
        const auto& [files, submission_name, starts_program] = main;
        return Json::object({{"files", write(files)},
                             {"submission_name", submission_name},
                             {"starts_program", starts_program}});
    }

    Json write_tests(const problem::Problem& problem) {
        std::vector<problem::Test> tests = problem.tests;
        for (const problem::PendingInput& recipe : problem.pending.inputs) tests[recipe.test].input.clear();
        for (const problem::TestIndex index : problem.pending.answers) tests[index].answer.clear();
        return write(tests);
    }

    Json write_pending(const problem::Pending& pending, const problem::Solution* reference) {
        const auto& [inputs, answers, time_limit, validates_inputs] = pending;
        Json json = Json::object({{"inputs", write(inputs)}, {"answers", list_of(answers)}});
        if (!answers.empty() && reference != nullptr) json.set("reference", write(reference->source));
        if (time_limit) json.set("time_limit", write(*time_limit));
        return json;
    }

    Json write(const problem::TimeLimitRule& rule) {
        const auto& [solutions, multiplier, resolution] = rule;
        return Json::object({{"solutions", write(solutions)},
                             {"multiplier", multiplier},
                             {"resolution_us", resolution.count()}});
    }

    Json write(const problem::PendingInput& recipe) {
        const auto& [test, generator, arguments, output_file, header, footer, converts_crlf, files] = recipe;
        return Json::object({{"test", test},
                             {"generator", write(generator)},
                             {"arguments", list_of(arguments)},
                             {"output_file", output_file}});
    }

    Json write(const problem::Test& test) {
        const auto& [name, input, answer, checker_arguments, full_points, weight, takes, output_name,
                     interaction] = test;
        return Json::object({{"name", name},
                             {"input", write(input)},
                             {"answer", write(answer)},
                             {"checker_arguments", list_of(checker_arguments)},
                             {"full_points", full_points.encoded()},
                             {"weight", weight}});
    }

    static Json write(const problem::Comparer& comparer) {
        const auto& [layout, ignore_case, absolute_tolerance, relative_tolerance, exact_integers] = comparer;
        return Json::object({{"layout", name_of(layout, problem::layout_names)},
                             {"ignore_case", ignore_case},
                             {"absolute_tolerance", Json::or_null(absolute_tolerance)},
                             {"relative_tolerance", Json::or_null(relative_tolerance)},
                             {"exact_integers", exact_integers}});
    }

    static Json write(const problem::Subtask& subtask) {
        const auto& [name, points, scoring, own_tests, includes, tests, constraints, validator_arguments,
                     folder, origin] = subtask;
        return Json::object({{"name", name},
                             {"points", points},
                             {"scoring", name_of(scoring, problem::scoring_names)},
                             {"tests", list_of(tests)}});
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
