#include "judge/kept_results.h"

#include "judge/release.h"
#include "os/file.h"
#include "os/hash.h"
#include "os/serialize.h"
#include "problem/description.h"

namespace grader::judge {
namespace {

constexpr const char* result_name = "result";

void add_files(const std::vector<problem::SourceFile>& files, std::vector<std::string>& parts) {
    parts.push_back(std::to_string(files.size()));
    for (const problem::SourceFile& file : files)
        parts.insert(parts.end(), {file.name, os::hash_file(file.path)});
}

}  // namespace

std::string KeptResults::key_for(const problem::Problem& problem, const problem::Submission& submission,
                                 const std::string& judged_by) {
    if (options_.keeping == Keeping::none) return "";
    std::vector<std::string> parts{
        "result", release(), judged_by,
        fmt::format("{} {} {} {} {}", options_.all_tests, options_.margin, options_.run.repeats.value_or(-1),
                    options_.run.overtime, options_.run.time_factor),
        options_.only ? os::encode(*options_.only) : ""};
    add_files(submission.outputs, parts);
    if (submission.program) {
        parts.push_back(submission.program->language);
        add_files(submission.program->files, parts);
    }
    const std::scoped_lock lock(mutex_);
    std::string& known = fingerprints_[&problem];
    if (known.empty()) known = fingerprint(problem);
    parts.push_back(known);
    return os::hash_parts(parts);
}

std::optional<SubmissionResult> KeptResults::find(const std::string& key) {
    const Cache::Lease entry = options_.keeping == Keeping::reuse ? cache_.find(key) : nullptr;
    const std::optional<std::string> bytes = entry ? os::try_read_file(*entry / result_name) : std::nullopt;
    if (!bytes) return std::nullopt;
    auto result = os::decode<SubmissionResult>(*bytes);
    const std::scoped_lock lock(mutex_);
    result.is_reused = !measured_now_.contains(key);
    return result;
}

void KeptResults::keep(const std::string& key, const SubmissionResult& result) {
    if (key.empty() || result.has_judge_error()) return;
    const std::scoped_lock lock(mutex_);
    if (!measured_now_.insert(key).second) return;
    try {
        if (const Cache::Lease earlier = cache_.find(key)) os::remove_tree(*earlier);
        const Cache::Lease draft = cache_.temporary();
        os::write_file(*draft / result_name, os::encode(result));
        cache_.publish(key, draft);
    } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): it is measured again next time
    }
}

}  // namespace grader::judge
