#include "formats/export.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "formats/complete.h"
#include "formats/open.h"
#include "formats/writing/flatten.h"
#include "formats/writing/publish.h"
#include "formats/writing/writers.h"
#include "judge/scheduler.h"
#include "problem/completeness.h"

namespace grader::formats {
namespace {

using problem::Problem;

void write_by_subtasks(Draft& draft) {
    switch (draft.target) {
        case ExportTarget::kattis:
        case ExportTarget::kattis_2025:
        case ExportTarget::domjudge: write_kattis(draft); break;
        case ExportTarget::cms: write_cms(draft); break;
        case ExportTarget::dmoj: write_dmoj(draft); break;
        case ExportTarget::polygon: write_polygon(draft); break;
        case ExportTarget::native: write_native(draft); break;
    }
}

Exported finish(Draft& draft) {
    if (draft.target != ExportTarget::native) {
        if (!draft.problem.plan.empty())
            draft.note_omitted("the generation plan; the tests that it made are there");
        if (!draft.problem.editorial.empty()) draft.note_omitted("the editorial");
    }
    draft.result.file_count = publish(draft, draft.options.output);
    std::ranges::stable_sort(draft.result.notes, {}, &ExportNote::kind);
    return draft.result;
}

/// For a target that cannot express the problem's score tree.
Exported export_flattened(const Draft& original) {
    const std::string& reason = original.problem.score_tree->reason;
    const std::optional<Problem> flat = without_score_tree(original.problem, original.options);
    if (!flat) {
        original.refuse("it scores by subtasks, which cannot express " + reason,
                        "export to native, which keeps any scoring; a Kattis package's own fits kattis too");
    }
    Draft draft(*flat, original.options);
    draft.note_scores(
        "subtasks cannot express " + reason +
        "; on made-up results they gave the same points, but for rounding each subtask's to whole ones");
    write_by_subtasks(draft);
    return finish(draft);
}

std::optional<double> known_score(const judge::SubmissionResult& result, double scale) {
    return result.verdict == Verdict::JE ? std::nullopt : std::optional(result.score * scale);
}

RoundTrip compare_results(const judge::SubmissionResult& before, const judge::SubmissionResult& after,
                          bool is_pass_fail) {
    const double scale = is_pass_fail && after.max_score > 0 ? before.max_score / after.max_score : 1;
    RoundTrip trip{before.submission, known_score(before, 1), known_score(after, scale)};
    const judge::TestResult* failure = after.first_failure();
    if (!trip.score) {
        trip.message = "judge error on the original: " + before.message;
    } else if (!trip.exported_score) {
        trip.message = "judge error on the export: " + after.message;
    } else if (after.verdict == Verdict::CE && before.verdict != Verdict::CE) {
        trip.message = "it does not compile in the export: " + after.compiler_output;
    } else if (std::abs(*trip.score - *trip.exported_score) > 1e-4) {
        trip.message = failure == nullptr
                           ? "it passes every test of the export"
                           : to_string(failure->verdict) + " on " + failure->name + " of the export";
    }
    trip.is_same = trip.message.empty();
    return trip;
}

}  // namespace

std::string format_of(ExportTarget target) {
    constexpr std::array names{"kattis", "kattis", "domjudge", "cms", "dmoj", "polygon", "native"};
    return names.at(static_cast<std::size_t>(target));
}

std::string version_of(ExportTarget target) {
    constexpr std::array names{"legacy", "2025-09", "10", "italy_yaml", "init.yml", "problem.xml", "1"};
    return names.at(static_cast<std::size_t>(target));
}

std::string to_string(ExportNote::Kind kind) {
    constexpr std::array names{"scores", "omitted", "setup"};
    return names.at(static_cast<std::size_t>(kind));
}

Exported export_package(const Problem& problem, const ExportOptions& options) {
    if (std::vector<Diagnostic> faults = problem::missing_data(problem); !faults.empty()) {
        throw InputError(std::move(faults));
    }
    require_replaceable(options.output);
    Draft draft(problem, options);
    const std::optional<problem::ScoreTree>& tree = problem.score_tree;
    if (tree && options.target != ExportTarget::native) {
        if (options.target == ExportTarget::kattis && write_kattis_with_tree(draft)) return finish(draft);
        if (!tree->matters_only_for_partial_scores) return export_flattened(draft);
        draft.note_scores("if the checker gives partial scores, subtasks cannot express " + tree->reason);
    }
    write_by_subtasks(draft);
    return finish(draft);
}

std::vector<RoundTrip> verify_export(const Problem& problem, const Exported& exported,
                                     const ExportOptions& options,
                                     const std::function<void(std::size_t, std::size_t)>& on_progress) {
    Problem copy = open_package(options.output);
    // The format's favourite interpreter must not be mistaken for a fault of the export.
    copy.preferred_languages = problem.preferred_languages;
    complete(copy, options.engine(), options.stop);

    std::vector<problem::Source> originals;
    std::vector<problem::Source> copies;
    for (std::size_t index = 0; index < problem.solutions.size(); ++index) {
        const problem::Source& source = problem.solutions[index].source;
        originals.push_back(source);
        copies.push_back(source);
        if (exported.solutions.contains(index)) {
            copies.back() = problem::package_source(copy.root, exported.solutions.at(index));
            copies.back().language = source.language;
        }
    }

    std::vector<judge::SubmissionResult> results;
    const auto grade_on = [&](const Problem& package, const std::vector<problem::Source>& sources) {
        judge::Judge judge(options.engine(), package);
        const judge::OnResult keep = [&](std::size_t, judge::SubmissionResult result) {
            results.push_back(std::move(result));
            on_progress(results.size(), 2 * sources.size());
        };
        judge::grade(judge, sources, {.run = {.reuse = true}}, keep, options.stop);
    };
    grade_on(problem, originals);
    grade_on(copy, copies);

    std::vector<RoundTrip> trips;
    for (std::size_t index = 0; index < originals.size(); ++index) {
        trips.push_back(
            compare_results(results[index], results[originals.size() + index], exported.is_pass_fail));
    }
    return trips;
}

}  // namespace grader::formats
