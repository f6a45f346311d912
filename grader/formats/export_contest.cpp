#include "formats/export_contest.h"

#include <algorithm>
#include <set>

#include "formats/table.h"
#include "formats/writing/publish.h"
#include "formats/writing/writers.h"
#include "os/claimed_folder.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

std::string distinct_name(const ContestToExport::Entry& entry, std::set<std::string>& taken) {
    const std::string& own = entry.problem->about.short_name;
    const std::string wanted = short_name_from(own.empty() ? entry.name : own);
    std::string name = wanted;
    for (int number = 2; !taken.insert(name).second; ++number) name = wanted + std::to_string(number);
    return name;
}

void add_problem(ContestDraft& draft, const fs::path& staged, const std::string& path) {
    if (std::ranges::count(draft.result.problems, path, &ExportedProblem::path) > 0) {
        throw InputError("", 0, "the target would know two problems as " + path,
                         "give their submissions different names in 'jury_main'");
    }
    if (fs::is_regular_file(staged)) {
        draft.files[path] = {.parts = {staged}};
        return;
    }
    for (const fs::path& name : os::list_files(staged)) {
        if (name == manifest_name) continue;
        draft.files[path / name] = copy_with_mode(staged / name);
    }
}

}  // namespace

ExportedContest export_contest(const ContestToExport& contest, const ExportOptions& options,
                               const OnExported& on_exported) {
    require_replaceable(options.output);
    const Writer& writer = writer_of(options.target);
    const auto path_for = [&](const std::string& name) {
        return os::replace_all(writer.path_in_contest, "{name}", name);
    };
    const os::ClaimedFolder stage;
    ContestDraft draft{contest.name, options.target};
    std::set<std::string> names;
    std::vector<Diagnostic> faults;
    for (std::size_t index = 0; index < contest.problems.size(); ++index) {
        const ContestToExport::Entry& entry = contest.problems[index];
        problem::Problem problem = *entry.problem;
        const std::string name = distinct_name(entry, names);
        if (problem.about.short_name.empty() || short_name_from(problem.about.short_name) != name)
            problem.about.short_name = name;
        ExportOptions own = options;
        own.output = stage.path() / path_for(name);
        own.is_part_of_contest = true;
        try {
            const Exported exported = export_package(problem, own);
            add_problem(draft, own.output, path_for(exported.name));
            draft.result.problems.push_back(
                {exported, entry.label, problem.title(), path_for(exported.name)});
            if (faults.empty()) on_exported(index, exported, own);
        } catch (const InputError& error) {
            for (Diagnostic fault : error.diagnostics()) {
                fault.cause = "problem " + entry.name + ": " + fault.cause;
                faults.push_back(std::move(fault));
            }
        }
    }
    if (!faults.empty()) throw InputError(std::move(faults));
    writer.write_contest(draft);
    draft.result.file_count = publish(draft.files, "", options);
    return draft.result;
}

}  // namespace grader::formats
