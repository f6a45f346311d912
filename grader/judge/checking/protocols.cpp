#include "judge/checking/protocols.h"

#include <fmt/core.h>

#include "judge/exec/run_verdict.h"
#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::judge {
namespace {

using problem::Protocol;

constexpr std::size_t longest_message = 1000;
constexpr int kattis_rejected = 43;
constexpr int points_given = 7;

Job jury_job(const JuryTool& tool, const TestCase& test, std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), tool.arguments.begin(), tool.arguments.end());
    arguments.insert(arguments.end(), test.checker_arguments.begin(), test.checker_arguments.end());
    Job job = tool.program.job(arguments, jury_limits());
    job.files = {{"input", test.input}, {"answer", test.answer}};
    job.files.insert(job.files.end(), test.feedback.begin(), test.feedback.end());
    if (tool.protocol == Protocol::kattis) {
        job.folders = job.collect = {"feedback"};
        job.success_code = kattis_accepted;
    }
    return job;
}

/// Moves a program's standard input and output to descriptors 3 and 4, and redirects them as a shell would.
void move_streams(Job& job, const std::string& redirections) {
    job.command.insert(job.command.begin(),
                       {"/bin/sh", "-c", R"(exec "$@" 3<&0 4>&1 )" + redirections, "sh"});
}

std::vector<std::string> pipe_paths(problem::Pipes pipes) {
    if (pipes == problem::Pipes::named_writing_first) return {"/dev/fd/4", "/dev/fd/3"};
    return {"/dev/fd/3", "/dev/fd/4"};
}

NextPass next_pass_of(const JobResult& result, const Blob& input) {
    NextPass next{input};
    for (const fs::path& name : os::list_files(result.collected_folder() / "feedback")) {
        if (name != "nextpass.in")
            next.feedback.push_back({"feedback" / name, result.collected("feedback" / name).value()});
    }
    return next;
}

/// A CMS manager reads the test on standard input or from input.txt, reports on standard output, and is told
/// the paths of its pipes.
Job manager_job(const JuryTool& manager, const TestCase& test, problem::Pipes pipes) {
    Job job = jury_job(manager, test, pipe_paths(pipes));
    job.files = {{"input.txt", test.input}};
    move_streams(job, "<input.txt >result");
    job.collect = {"result"};
    return job;
}

std::string as_message(std::string_view text) {
    return os::excerpt(os::trim(text), longest_message);
}

std::optional<double> first_number(std::string_view text) {
    const std::vector<std::string> words = os::split(text.substr(0, 200), " \t\r\n()");
    return words.empty() ? std::nullopt : os::parse_real(words.front());
}

class Reply {
public:
    Reply(const JuryTool& tool, const JobResult& result, problem::FullPoints full_points)
        : tool_(tool), result_(result), code_(result.measured.exit_code), full_points_(full_points) {}

    [[nodiscard]] Ruling read() const {
        if (!result_.exited()) return failure();
        switch (tool_.protocol) {
            case Protocol::testlib: return from_testlib();
            case Protocol::kattis: return from_kattis();
            case Protocol::tps:
            case Protocol::cms: return from_cms();
            case Protocol::dmoj: break;
        }
        return from_dmoj();
    }

private:
    [[nodiscard]] Ruling failure() const {
        if (result_.succeeded()) return error("ended with exit code 0, which its protocol does not define");
        return error(describe_failure(result_, jury_limits()));
    }

    [[nodiscard]] Ruling error(const std::string& what) const {
        return Ruling::judge_error(tool_.program.name + " " + what);
    }

    [[nodiscard]] Ruling scored(std::optional<double> points, problem::FullPoints out_of,
                                std::string message) const {
        constexpr double rounding = 1e-9;
        if (!points) return error("gave points that are not a number: " + message);
        if (out_of == problem::unscored) return {Verdict::AC, 1, std::move(message)};
        if (out_of == problem::unscaled) return {Verdict::AC, *points, std::move(message)};
        const double score = *points / *out_of.points();
        if (!(score >= 0 && score <= 1 + rounding)) {
            return error("gave " + format_points(*points) + " points, outside 0 to " +
                         format_points(*out_of.points()) +
                         "; if it has another scale, set 'full_points' for it in problem.yaml");
        }
        if (score >= 1 - rounding) return {Verdict::AC, 1, std::move(message)};
        return {score > 0 ? Verdict::PARTIAL : Verdict::WA, score, std::move(message)};
    }

    /// The text after `prefix` on the line of standard error that starts with it.
    [[nodiscard]] std::optional<std::string> after(std::string_view prefix) const {
        for (const std::string& line : os::lines_of(result_.errors)) {
            if (line.starts_with(prefix)) return line.substr(prefix.size());
        }
        return std::nullopt;
    }

    /// Python, Java and others exit with 1 or 2 when they crash, which these protocols read as a rejection.
    [[nodiscard]] Ruling rejection(std::string message) const {
        const bool is_deliberate = result_.errors.starts_with("wrong ");
        return !is_deliberate && tool_.program.reports_crash(result_) ? failure()
                                                                      : Ruling::wrong(std::move(message));
    }

    [[nodiscard]] Ruling from_testlib() const {
        const std::string message = as_message(result_.errors);
        // _pc(n) exits with n, so it is known by its message. Its scale is 0 to 200.
        if (result_.errors.starts_with("partially correct ("))
            return scored(first_number(*after("partially correct")), 200, message);
        switch (code_) {
            case 0: return {Verdict::AC, 1, message};
            case 1:
            case 2:
            case 4:
            case 8: return rejection(message);
            case points_given:
                return scored(first_number(after("points ").value_or("")), full_points_, message);
            default: return failure();
        }
    }

    [[nodiscard]] Ruling from_kattis() const {
        const auto feedback = [&](const char* name) -> std::optional<std::string> {
            const std::optional<Blob> file = result_.collected(fs::path("feedback") / name);
            return file ? std::optional(file->read(kib(4))) : std::nullopt;
        };
        const std::string message = as_message(feedback("judgemessage.txt").value_or(result_.errors));
        const std::optional<Blob> next_input = result_.collected("feedback/nextpass.in");
        if (code_ == kattis_rejected)
            return next_input ? error("rejected the output, yet wrote nextpass.in") : Ruling::wrong(message);
        if (code_ != kattis_accepted) return failure();
        if (next_input) return {Verdict::AC, 1, message, next_pass_of(result_, *next_input)};
        if (const auto fraction = feedback("score_multiplier.txt"))
            return scored(first_number(*fraction), 1, message);
        if (const auto points = feedback("score.txt"))
            return scored(first_number(*points), full_points_, message);
        if (full_points_ == problem::unscaled) return error("accepted the output, but wrote no score.txt");
        return {Verdict::AC, 1, message};
    }

    [[nodiscard]] Ruling from_cms() const {
        if (code_ != 0) return failure();
        const Blob report = interactor_result_file(result_).value_or(result_.output());
        return scored(first_number(report.read(kib(1))), 1, as_message(result_.errors));
    }

    [[nodiscard]] Ruling from_dmoj() const {
        const std::string message = as_message(result_.errors);
        if (code_ == 0) return {Verdict::AC, 1, message};
        if (code_ == 1 || code_ == 2) return rejection(message);
        const std::vector<std::string> fraction = os::split(after("partial ").value_or(""), "/ ");
        if (code_ != points_given || fraction.size() != 2) return failure();
        const double out_of = os::parse_real(fraction[1]).value_or(0);
        return out_of > 0 ? scored(os::parse_real(fraction[0]), out_of, message) : failure();
    }

    const JuryTool& tool_;
    const JobResult& result_;
    int code_;
    problem::FullPoints full_points_;
};

}  // namespace

Job checker_job(const JuryTool& checker, const TestCase& test, const Blob& output) {
    if (checker.protocol == Protocol::kattis) {
        Job job = jury_job(checker, test, {"input", "answer", "feedback/"});
        job.input = output;
        return job;
    }
    Job job = checker.protocol == Protocol::cms ? jury_job(checker, test, {"input", "answer", "output"})
                                                : jury_job(checker, test, {"input", "output", "answer"});
    job.files.push_back({"output", output});
    return job;
}

void connect_submission(Job& job, problem::Pipes pipes) {
    if (pipes == problem::Pipes::standard) return;
    for (std::string& path : pipe_paths(pipes)) job.command.push_back(std::move(path));
    move_streams(job, "</dev/null >/dev/null");
}

Job interactor_job(const JuryTool& interactor, const TestCase& test, problem::Pipes pipes) {
    switch (interactor.protocol) {
        case Protocol::kattis: return jury_job(interactor, test, {"input", "answer", "feedback/"});
        case Protocol::dmoj: return jury_job(interactor, test, {"input", "answer"});
        case Protocol::tps:
        case Protocol::cms: return manager_job(interactor, test, pipes);
        case Protocol::testlib: break;
    }
    Job job = jury_job(interactor, test, {"input", "result", "answer"});
    job.collect = {"result"};
    return job;
}

std::vector<int> accepting_codes(Protocol protocol) {
    if (protocol == Protocol::kattis) return {kattis_accepted};
    // testlib's _pc(n) exits with n, so every code but its plain rejections may carry points.
    std::vector<int> codes{0};
    for (int code = 4; code <= 200; ++code) {
        if (code != 8) codes.push_back(code);
    }
    return codes;
}

std::optional<Blob> interactor_result_file(const JobResult& result) {
    return result.collected("result");
}

Ruling read_ruling(const JuryTool& tool, const JobResult& result, problem::FullPoints full_points) {
    return Reply(tool, result, full_points).read();
}

std::string grader_input(const std::vector<Grade>& members) {
    std::string text;
    for (const auto& [verdict, points] : members) {
        const bool is_crash = verdict == Verdict::RE || verdict == Verdict::MLE || verdict == Verdict::OLE;
        text += fmt::format("{} {}\n", is_crash ? "RTE" : to_string(verdict), points);
    }
    return text;
}

Grade read_grade(const Program& grader, const JobResult& result) {
    if (!result.succeeded()) throw JudgeError(grader.name + " " + describe_failure(result, jury_limits()));
    const std::string reply = result.output().read(kib(1));
    const std::vector<std::string> words = os::split(reply);
    const std::optional<double> points = words.size() == 2 ? os::parse_real(words[1]) : std::nullopt;
    for (const Verdict verdict : {Verdict::AC, Verdict::WA, Verdict::TLE, Verdict::RE}) {
        if (points && words[0] == (verdict == Verdict::RE ? "RTE" : to_string(verdict)))
            return {verdict, *points};
    }
    throw JudgeError(grader.name + " replied '" + os::excerpt(os::trim(reply)) +
                     "' instead of AC, WA, TLE or RTE and a score");
}

}  // namespace grader::judge
