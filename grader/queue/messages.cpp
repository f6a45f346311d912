#include "queue/messages.h"

#include <algorithm>
#include <cctype>

#include "judge/scoring/score.h"
#include "os/text.h"
#include "report/result_json.h"

namespace grader::queue {
namespace {

using report::Json;

constexpr std::size_t longest_id = 128;
constexpr std::size_t longest_name = 4096;
/// Escaping can make it six times as long, and it must still fit a message.
constexpr Bytes most_kept_of_rejected = kib(64);
constexpr std::uint64_t highest_status = 255;

const std::vector<std::string> event_names{"compiling", "test", "missing_file", "finished"};

/// Unlike report::to_json, it rounds nothing and leaves nothing out.
Json exact_json(const judge::TestResult& test) {
    return Json::object({{"name", test.name},
                         {"verdict", to_string(test.verdict)},
                         {"score", test.score},
                         {"cpu_us", test.cpu.count()},
                         {"wall_us", test.wall.count()},
                         {"memory_bytes", test.memory.count()},
                         {"message", test.message},
                         {"exit_code", test.exit_code},
                         {"signal", test.signal},
                         {"repeated_alone", test.repeated_alone}});
}

judge::TestResult read_test(const Field& field) {
    return {.name = field["name"].text(),
            .verdict = field["verdict"].verdict(),
            .score = field["score"].number(),
            .cpu = Duration(field["cpu_us"].count()),
            .wall = Duration(field["wall_us"].count()),
            .memory = Bytes(field["memory_bytes"].count()),
            .message = os::printable(field["message"].text()),
            .exit_code = static_cast<int>(field["exit_code"].count(0, highest_status)),
            .signal = static_cast<int>(field["signal"].count(0, highest_status)),
            .repeated_alone = field["repeated_alone"].flag()};
}

void read_tests(const Field& field, judge::SubmissionResult& result) {
    const std::vector<Field> items = field.items();
    if (items.empty()) return;
    if (items.size() != result.tests.size()) field.fail("as many as the package has tests");
    for (std::size_t index = 0; index < items.size(); ++index) {
        judge::TestResult test = read_test(items[index]);
        // JSON cannot carry a name that is not UTF-8.
        test.name = result.tests[index].name;
        result.tests[index] = std::move(test);
    }
}

double read_score(const Field& group) {
    return group["verdict"].verdict() == Verdict::JE ? 0 : group["score"].number();
}

void read_subtasks(const Field& field, judge::SubmissionResult& result) {
    const std::vector<Field> items = field.items();
    // The worker never got as far as the package.
    if (items.empty() && result.verdict == Verdict::JE)
        judge::fail_whole(result, Verdict::JE);
    else if (items.size() != result.subtasks.size())
        field.fail("as many as the package has");
    for (std::size_t index = 0; index < items.size(); ++index) {
        result.subtasks[index].verdict = items[index]["verdict"].verdict();
        result.subtasks[index].score = read_score(items[index]);
    }
}

/// Not for a score tree, which may need a program to be run.
void require_consistent(const Field& stated, const problem::Problem& problem,
                        const judge::SubmissionResult& result) {
    if (problem.score_tree || result.verdict == Verdict::JE) return;
    judge::SubmissionResult derived = result;
    derived.score = 0;
    if (result.verdict != Verdict::CE) judge::score(problem, derived);
    if (derived.verdict != result.verdict || derived.score != result.score)
        stated.fail("what follows from the tests");
}

std::string short_text(const Field& field) {
    return os::excerpt(field.text(), 200);
}

}  // namespace

bool is_job_id(std::string_view text) {
    return !text.empty() && text.size() <= longest_id && std::ranges::all_of(text, [](char character) {
        return std::isalnum(static_cast<unsigned char>(character)) != 0 || character == '-' ||
               character == '_';
    });
}

std::string encode(const JobMessage& job) {
    Json json = new_message();
    json.set("package", job.package).set("name", job.name);
    if (job.source_file.empty()) {
        json.set("source", job.source);
    } else {
        json.set("source_file", job.source_file);
    }
    return json.set("language_guessed", job.language_guessed).set("all_tests", job.all_tests).dump();
}

JobMessage decode_job(std::string_view text) {
    const Field message = Field::of_message(text);
    JobMessage job{.package = message["package"].hash(),
                   .name = message["name"].word(),
                   .language_guessed = message["language_guessed"].flag(),
                   .all_tests = message["all_tests"].flag()};
    if (job.name.size() > longest_name) message["name"].fail("at most 4096 bytes long");
    if (message["source_file"].is_absent()) {
        job.source = message["source"].text();
    } else {
        if (!message["source"].is_absent()) message["source"].fail("left out when there is a source_file");
        job.source_file = message["source_file"].hash();
    }
    return job;
}

std::string encode(const ProgressMessage& progress) {
    Json json = new_message();
    json.set("event", event_names.at(static_cast<std::size_t>(progress.event)));
    json.set("worker", progress.worker);
    json.set("tests_done", progress.tests_done).set("tests_total", progress.tests_total);
    if (progress.test) json.set("test", exact_json(*progress.test));
    if (!progress.file.empty()) json.set("file", progress.file);
    return json.dump();
}

ProgressMessage decode_progress(std::string_view text) {
    const Field message = Field::of_message(text);
    ProgressMessage progress{
        .event = static_cast<ProgressMessage::Event>(message["event"].choice(event_names)),
        .worker = short_text(message["worker"]),
        .tests_done = message["tests_done"].count(),
        .tests_total = message["tests_total"].count()};
    if (progress.event == ProgressMessage::Event::test) progress.test = read_test(message["test"]);
    if (progress.event == ProgressMessage::Event::missing_file) progress.file = message["file"].hash();
    return progress;
}

std::string encode_result(const std::string& id, const judge::SubmissionResult& result) {
    Json json = new_message();
    json.set("id", id).set("result", report::to_json(result));
    json.set("time_limit_us", result.limits.time.count());
    return json.set("tests", Json::array(result.tests, exact_json)).dump();
}

std::string encode_result_reference(const std::string& id, const std::string& file) {
    return new_message().set("id", id).set("message_file", file).dump();
}

std::optional<std::string> referenced_file(const Field& message) {
    const Field file = message["message_file"];
    return file.is_absent() ? std::nullopt : std::optional(file.hash());
}

judge::SubmissionResult decode_result(const Field& message, const problem::Problem& problem) {
    const Field stated = message["result"];
    judge::SubmissionResult result = judge::blank_result(problem);
    read_tests(message["tests"], result);
    result.verdict = stated["verdict"].verdict();
    result.score = read_score(stated);
    read_subtasks(stated["subtasks"], result);
    require_consistent(stated, problem, result);
    const Field time_limit = message["time_limit_us"];
    if (time_limit.count() > 0) result.limits.time = Duration(time_limit.count());

    result.submission = stated["submission"].text();
    result.language = short_text(stated["language"]);
    result.message = os::printable(stated["message"].text());
    result.compiler_output = os::printable(stated["compiler_output"].text());
    result.isolation = short_text(stated["isolation"]);
    result.mechanism = short_text(stated["mechanism"]);
    result.worker = short_text(stated["worker"]);
    return result;
}

std::string encode(const FileRecord& record) {
    Json json = new_message();
    json.set("size", record.size.count());
    return json.set("chunks", Json::array(record.chunks, [](const std::string& hash) { return hash; }))
        .dump();
}

FileRecord decode_file_record(std::string_view text) {
    const Field message = Field::of_message(text);
    FileRecord record{.size = Bytes(message["size"].count())};
    for (const Field& chunk : message["chunks"].items()) record.chunks.push_back(chunk.hash());
    return record;
}

std::string encode_time_limit(Duration limit) {
    return new_message().set("time_limit_us", limit.count()).dump();
}

Duration decode_time_limit(std::string_view text) {
    return Duration(
        Field::of_message(text)["time_limit_us"].count(1, Duration(std::chrono::days(1)).count()));
}

std::string encode_rejection(const std::string& subject, std::string_view body, const std::string& reason) {
    Json json = new_message();
    json.set("subject", subject).set("reason", reason).set("size", body.size());
    return json.set("body", body.substr(0, most_kept_of_rejected.count())).dump();
}

}  // namespace grader::queue
