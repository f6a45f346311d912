// Writes the Kattis format in its legacy and 2025-09 versions, and DOMjudge's dialect of the legacy one.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/writing/adapters.h"
#include "formats/writing/statement.h"
#include "formats/writing/writers.h"
#include "judge/expectation.h"
#include "os/hash.h"
#include "os/text.h"
#include "problem/yaml.h"

namespace grader::formats {
namespace {

using problem::Subtask;
using problem::TestIndex;
using problem::yaml_quote;
using Words = std::vector<std::string>;

/// A folder of tests.
struct Group {
    std::string path;
    const Subtask* subtask = nullptr;  ///< Null for the samples.
    double points = 0;
    std::vector<TestIndex> tests;
    bool is_summed = false;  ///< In equal shares.
};

/// One subtask that the samples are part of is how pass-fail problems are read.
bool is_pass_fail(const problem::Problem& problem) {
    if (problem.subtasks.size() != 1 || problem.samples.empty() || is_summed(problem, problem.subtasks[0]))
        return false;
    return std::ranges::all_of(problem.samples, [&](TestIndex sample) {
        return std::ranges::count(problem.subtasks[0].tests, sample) > 0;
    });
}

/// The flags with which the format's own validator compares alike, if there are any.
std::optional<Words> default_validator_flags(const problem::Problem& problem) {
    const problem::Comparer* rules = sole_comparer(problem);
    if (rules == nullptr || rules->layout != problem::Comparer::Layout::tokens) return std::nullopt;
    if ((rules->absolute_tolerance || rules->relative_tolerance) && rules->exact_integers)
        return std::nullopt;
    Words flags;
    if (!rules->ignore_case) flags.emplace_back("case_sensitive");
    if (rules->absolute_tolerance)
        flags.insert(flags.end(),
                     {"float_absolute_tolerance", fmt::format("{}", *rules->absolute_tolerance)});
    if (rules->relative_tolerance)
        flags.insert(flags.end(),
                     {"float_relative_tolerance", fmt::format("{}", *rules->relative_tolerance)});
    return flags;
}

std::string kattis_language(const std::string& language) {
    return is_python(language) ? "python3" : language;
}

std::string kattis_verdicts(const std::vector<Verdict>& verdicts) {
    std::set<std::string> names;
    for (const Verdict verdict : verdicts) {
        if (verdict == Verdict::MLE || verdict == Verdict::RE || verdict == Verdict::OLE) names.insert("RTE");
        if (verdict == Verdict::WA || verdict == Verdict::OLE) names.insert("WA");
        if (verdict == Verdict::AC || verdict == Verdict::PARTIAL) names.insert("AC");
        if (verdict == Verdict::TLE) names.insert("TLE");
    }
    return os::join({names.begin(), names.end()}, ", ");
}

class KattisWriter {
public:
    explicit KattisWriter(Draft& draft)
        : draft_(draft),
          problem_(draft.problem),
          is_new_(draft.target == ExportTarget::kattis_2025),
          is_domjudge_(draft.target == ExportTarget::domjudge),
          is_scoring_(!is_pass_fail(problem_)),
          default_flags_(default_validator_flags(problem_)) {}

    void write() {
        if (!problem_.input_file.empty() || !problem_.output_file.empty()) {
            draft_.refuse(
                "submissions there use standard input and output, not named files",
                "export to cms or polygon, or remove 'files' from a native export and adapt the solutions");
        }
        draft_.result.is_pass_fail = !is_scoring_;
        if (!is_domjudge_) draft_.zip_folder = draft_.short_name();
        plan_groups();
        write_jury_mains();
        write_statements();
        write_output_validator();
        write_input_validators();
        write_data();
        write_solutions();
        write_settings();
    }

private:
    [[nodiscard]] Convention convention() const {
        if (!is_scoring_) return Convention::pass_fail;
        return is_domjudge_ ? Convention::domjudge : is_new_ ? Convention::kattis_2025 : Convention::kattis;
    }

    void plan_groups() {
        if (!problem_.samples.empty()) groups_.push_back({"data/sample", nullptr, 0, problem_.samples});
        if (!is_scoring_) {
            Group secret{"data/secret", problem_.subtasks.data(), 0, problem_.subtasks[0].tests};
            const auto is_sample = [&](TestIndex test) {
                return std::ranges::count(problem_.samples, test) > 0;
            };
            if (!std::ranges::all_of(secret.tests, is_sample)) std::erase_if(secret.tests, is_sample);
            groups_.push_back(secret);
            return;
        }
        std::vector<Group> secret;
        for (const Subtask& subtask : problem_.subtasks) {
            std::string name = safe_name(subtask.name, "group");
            // problemtools refuses a folder name of one letter.
            if (name.size() == 1) name = "group" + name;
            const bool is_sum = is_summed(problem_, subtask);
            const bool is_even = std::ranges::all_of(subtask.tests, [&](TestIndex test) {
                return problem_.tests[test].weight == problem_.tests[subtask.tests[0]].weight;
            });
            // DOMjudge pays a group's accept_score once, so there each test needs a group.
            if (!is_sum || (is_even && !is_domjudge_)) {
                secret.push_back({name, &subtask, subtask.points, subtask.tests, is_sum});
                continue;
            }
            const std::vector<double> shares = shares_of(problem_, subtask);
            const Words stems = test_stems(problem_, subtask.tests);
            for (std::size_t index = 0; index < shares.size(); ++index) {
                secret.push_back(
                    {name + "-" + stems[index], &subtask, shares[index], {subtask.tests[index]}});
            }
        }
        Words names;
        for (const Group& group : secret) names.push_back(group.path);
        names = in_sorting_order(names);
        for (std::size_t index = 0; index < secret.size(); ++index) {
            groups_.push_back(secret[index]);
            groups_.back().path = "data/secret/" + names[index];
            if (is_new_ && secret[index].points != std::floor(secret[index].points)) {
                draft_.refuse("version 2025-09 has only whole points, and " + names[index] + " is worth " +
                                  format_points(secret[index].points),
                              "make the points whole, or write the legacy version");
            }
        }
    }

    void write_jury_mains() {
        if (problem_.jury_mains.empty()) return;
        if (is_domjudge_)
            draft_.refuse("DOMjudge cannot build a jury's main into submissions", "export to kattis or cms");
        for (const auto& [language, main] : problem_.jury_mains) {
            for (const problem::SourceFile& file : main.files) {
                const bool starts = main.starts_program && &file == main.files.data();
                // Of several files, the one with this name is started.
                const std::string name =
                    starts && is_python(language) ? (is_new_ ? "__main__.py" : "main.py") : file.name;
                draft_.add_copy("include/" + kattis_language(language) + "/" + name, file.path);
                if (starts && language == "java" && name != "Main.java") {
                    draft_.note_setup("Kattis starts the class Main, so rename the jury's " + name);
                }
            }
            if (!main.submission_name.empty()) {
                draft_.note_setup("tell contestants to name a " + language + " submission " +
                                  main.submission_name);
            }
            if (main.starts_program)
                draft_.note_setup("allow only the languages that include/ has a folder for");
        }
    }

    void write_statements() {
        const Words languages = statement_languages(problem_);
        if (is_domjudge_) {
            if (!languages.empty()) draft_.add("problem.pdf", statement_pdf(draft_, languages[0]));
            for (std::size_t index = 1; index < languages.size(); ++index) {
                const std::string path = "attachments/problem." + safe_name(languages[index], "xx") + ".pdf";
                draft_.add(path, statement_pdf(draft_, languages[index]));
                draft_.note_setup("DOMjudge shows one statement, so the other is the attachment " + path);
            }
            return;
        }
        const std::string folder = is_new_ ? "statement/" : "problem_statement/";
        for (const std::string& language : languages) {
            const std::string stem = folder + "problem." + safe_name(language, "xx");
            const fs::path& source = problem_.statements.at(language);
            if (!is_pdf(source) && is_new_ && source.extension() != ".tex") {
                add_statement(draft_, language, Markup::kattis_markdown, stem + ".md");
            } else if (!is_pdf(source) && is_in_latin_script(draft_, language)) {
                add_statement(draft_, language, Markup::kattis_latex, stem + ".tex");
            } else {
                draft_.add(stem + ".pdf", statement_pdf(draft_, language));
                draft_.note_setup(stem + ".pdf is a PDF" +
                                  (is_pdf(source) ? "" : ", since Kattis's LaTeX cannot set its letters") +
                                  "; the format allows that, but problemtools checks only LaTeX statements");
            }
        }
        if (!languages.empty()) return;
        const std::string title = latex_escaped(title_in(problem_, "en"));
        draft_.add_text(folder + "problem.en.tex", "\\problemname{" + title + "}\n");
        draft_.note_setup("the package has no statement: write it in " + folder + "problem.en.tex");
    }

    void write_output_validator() {
        if (default_flags_) return;
        const JuryFile file = adapt_judging(draft_, convention());
        const std::string name = problem_.interactor ? "interactor" : "checker";
        const std::string folder = is_new_ ? "output_validator/" : "output_validators/" + name + "/";
        draft_.add_text(folder + name + file.extension, file.text);
        if (!is_scoring_ && may_give_partial_scores(problem_)) {
            draft_.note_scores("it is written as a pass-fail problem, so a partial score, if the " + name +
                               " gives any, is a wrong answer");
        }
    }

    /// The validators share each group's flags, and in the legacy version a flag cannot hold a space.
    void write_input_validators() {
        const std::vector<problem::JuryProgram>& validators = problem_.validators;
        for (const Group& group : groups_) {
            for (const problem::JuryProgram& validator : validators) {
                const Words call = validator_call(problem_, validator, group.subtask);
                shows_constraints_ = shows_constraints_ &&
                                     call == validator_call(problem_, validators[0], group.subtask) &&
                                     os::split(os::join(call, " ")) == call;
            }
        }
        bool has_one = false;
        for (const problem::JuryProgram& validator : validators) {
            GroupArguments table;
            for (const Group& group : groups_) {
                if (!shows_constraints_)
                    table[group.path] = validator_call(problem_, validator, group.subtask);
            }
            const fs::path& main = validator.source.main_file();
            const std::string name = safe_name(fs::path(validator.source.name).stem().string(), "validator");
            if (main.extension() == ".ctd" || main.extension() == ".viva") {
                draft_.add_copy(draft_.unused_path("input_validators/" + name, main.extension()), main);
            } else if (const std::optional<JuryFile> file =
                           adapt_validator(draft_, validator, convention(), table)) {
                const std::string folder = draft_.unused_path("input_validators/" + name, "");
                draft_.add_text(
                    folder + "/" +
                        (file->language == "java" ? main.filename().string() : name + file->extension),
                    file->text);
            } else {
                continue;
            }
            has_one = true;
        }
        if (!has_one && !is_domjudge_)
            draft_.note_setup("Kattis requires an input validator: add one in input_validators/");
    }

    [[nodiscard]] Words input_flags(const Group& group) const {
        if (problem_.validators.empty()) return {};
        return shows_constraints_ ? validator_call(problem_, problem_.validators[0], group.subtask)
                                  : Words{"--group", group.path};
    }

    [[nodiscard]] std::string legacy_group(const Group& group) const {
        const Words flags = input_flags(group);
        std::string text =
            flags.empty() ? "" : "input_validator_flags: " + yaml_quote(os::join(flags, " ")) + "\n";
        if (!is_scoring_) return text;
        // Rounded down, so that the shares never add up to more than the range.
        const double each =
            group.is_summed ? std::floor(group.points / static_cast<double>(group.tests.size()) * 1e9) / 1e9
                            : group.points;
        const bool goes_on = group.is_summed || group.subtask == nullptr;
        const char* const folding = group.is_summed ? "sum first_error accept_if_any_accepted"
                                    : is_domjudge_  ? "min"
                                                    : "min first_error";
        text += fmt::format("on_reject: {}\ngrader_flags: {}\naccept_score: {}\nrange: 0 {}\n",
                            goes_on ? "continue" : "break", folding,
                            group.is_summed ? fmt::format("{:.9f}", each) : format_points(each),
                            format_points(group.points));
        return default_flags_ ? text : text + fmt::format("output_validator_flags: points={}\n", each);
    }

    [[nodiscard]] std::string new_group(const Group& group) const {
        const Words flags = input_flags(group);
        std::string text = flags.empty() ? "" : "input_validator_args: " + yaml_list(flags) + "\n";
        if (default_flags_ && !default_flags_->empty())
            text += "output_validator_args: " + yaml_list(*default_flags_) + "\n";
        if (!is_scoring_ || group.subtask == nullptr) return text;
        const char* const folding = group.is_summed                      ? "sum"
                                    : sole_comparer(problem_) != nullptr ? "pass-fail"
                                                                         : "min";
        return text +
               fmt::format("max_score: {}\nscore_aggregation: {}\n", format_points(group.points), folding);
    }

    void write_data() {
        for (const Group& group : groups_) {
            const Words stems = test_stems(problem_, group.tests);
            for (std::size_t index = 0; index < stems.size(); ++index) {
                const std::string stem = group.path + "/" + stems[index];
                draft_.add_test(group.tests[index], stem + ".in", stem + ".ans");
            }
            const std::string settings = is_new_ ? new_group(group) : legacy_group(group);
            if (!settings.empty())
                draft_.add_text(group.path + (is_new_ ? "/test_group.yaml" : "/testdata.yaml"), settings);
        }
        if (!is_scoring_) return;
        const std::string total = format_points(problem_.max_score());
        if (is_new_) {
            draft_.add_text("data/secret/test_group.yaml",
                            "max_score: " + total + "\nscore_aggregation: sum\n");
            return;
        }
        const std::string common = "on_reject: continue\nrange: 0 " + total + "\ngrader_flags: sum";
        draft_.add_text("data/testdata.yaml", common + " ignore_sample\n");
        draft_.add_text("data/secret/testdata.yaml",
                        common + (is_domjudge_ ? "\n" : " first_error accept_if_any_accepted\n"));
    }

    /// A solution with any points counts as accepted there, and one without by its first failure.
    std::string folder_of(const problem::Solution& solution) {
        if (judge::is_declared_correct(solution, problem_.max_score())) return "accepted";
        if (is_scoring_ && solution.score > 0) return "partially_accepted";
        const bool has_no_points = solution.score == 0 || (problem_.subtasks.size() == 1 &&
                                                           !is_summed(problem_, problem_.subtasks[0]));
        const std::string verdict = kattis_verdicts(first_failure_of(problem_, solution));
        if (is_new_) return has_no_points && (solution.score || !verdict.empty()) ? "rejected" : "other";
        if (has_no_points && verdict == "WA") return "wrong_answer";
        if (has_no_points && verdict == "TLE") return "time_limit_exceeded";
        if (has_no_points && verdict == "RTE") return "run_time_error";
        draft_.note_omitted("the expected result of " + solution.source.name +
                            ", which no folder states; it is in submissions/other");
        return "other";
    }

    [[nodiscard]] std::string expectation(const problem::Solution& solution) const {
        std::string text = solution.reference ? "  model_solution: true\n" : "";
        if (is_scoring_ && solution.score) text += "  score: " + format_points(*solution.score) + "\n";
        if (const std::string overall = kattis_verdicts(solution.verdicts); !overall.empty())
            text += "  required: [" + overall + "]\n";
        for (const Group& group : groups_) {
            if (group.subtask == nullptr || !solution.expect.contains(group.subtask->name) ||
                (is_scoring_ && group.tests != group.subtask->tests))
                continue;
            const std::string verdicts = kattis_verdicts(solution.expect.at(group.subtask->name));
            text += fmt::format("  {}: {{{}: [{}]}}\n", group.path.substr(5),
                                verdicts == "AC" ? "permitted" : "required", verdicts);
        }
        return text;
    }

    void write_solutions() {
        std::string expectations;
        bool has_accepted = false;
        for (std::size_t index = 0; index < problem_.solutions.size(); ++index) {
            const problem::Solution& solution = problem_.solutions[index];
            const problem::JuryMain* main = jury_main_of(problem_, language_of(draft_, solution.source));
            const std::string folder = folder_of(solution);
            has_accepted = has_accepted || folder == "accepted";
            const std::string path = add_solution(
                draft_, index, {"submissions/" + folder, "", main == nullptr ? "" : main->submission_name});
            if (const std::string text = expectation(solution); !text.empty())
                expectations += yaml_quote(path.substr(12)) + ":\n" + text;
        }
        if (is_new_ && !expectations.empty()) draft_.add_text("submissions/submissions.yaml", expectations);
        if (!is_new_) note_lost_verdicts(draft_);
        if (!has_accepted && !is_domjudge_)
            draft_.note_setup("Kattis requires a correct solution: add one in submissions/accepted/");
    }

    /// From the name, so that it stays the same when the problem is exported again.
    [[nodiscard]] std::string uuid() const {
        const std::string hash = os::hash_bytes(problem_.title());
        return fmt::format("{}-{}-8{}-8{}-{}", hash.substr(0, 8), hash.substr(8, 4), hash.substr(12, 3),
                           hash.substr(15, 3), hash.substr(18, 12));
    }

    [[nodiscard]] std::string new_heading() const {
        std::string text = "problem_format_version: 2025-09\nname:\n";
        for (const std::string& language :
             problem_.statements.empty() ? Words{"en"} : statement_languages(problem_)) {
            text += "  " + yaml_quote(safe_name(language, "xx")) + ": " +
                    yaml_quote(title_in(problem_, language)) + "\n";
        }
        return text + fmt::format("type: [{}{}]\n", is_scoring_ ? "scoring" : "pass-fail",
                                  problem_.interactor ? ", interactive" : "");
    }

    [[nodiscard]] std::string legacy_heading() const {
        std::string text = is_domjudge_ ? "" : "problem_format_version: legacy\n";
        text += fmt::format("name: {}\ntype: {}\n", yaml_quote(problem_.title()),
                            is_scoring_ ? "scoring" : "pass-fail");
        if (!default_flags_) {
            // DOMjudge reads score files unasked, and does not know the word.
            text += fmt::format("validation: custom{}{}\n", problem_.interactor ? " interactive" : "",
                                is_scoring_ && !is_domjudge_ ? " score" : "");
        } else if (!default_flags_->empty()) {
            text += "validator_flags: " + os::join(*default_flags_, " ") + "\n";
        }
        return is_scoring_ && !is_domjudge_ ? text + "grading: {show_test_data_groups: true}\n" : text;
    }

    void write_settings() {
        const std::string seconds = seconds_text(problem_.limits.time);
        std::string text = is_new_ ? new_heading() : legacy_heading();
        text += fmt::format("uuid: {}\nlimits:\n  memory: {}\n  output: {}\n", uuid(), draft_.memory_mib(),
                            (problem_.limits.output + mib(1) - Bytes(1)).whole_mib());
        if (is_new_) {
            text += "  time_limit: " + seconds + "\n";
            if (seconds.find('.') != std::string::npos) text += "  time_resolution: " + seconds + "\n";
            if (is_scoring_)
                draft_.note_setup(
                    "few tools score version 2025-09 yet, and Kattis itself installs the legacy version");
        } else if (is_domjudge_) {
            draft_.add_text("domjudge-problem.ini", "timelimit = '" + seconds + "'\n");
            if (is_scoring_)
                draft_.note_scores(
                    "subtasks need DOMjudge 10 and a contest with the scoreboard type 'score'; earlier "
                    "versions only pass or fail a submission");
        } else {
            draft_.add_text(".timelimit", seconds + "\n");
            draft_.note_scores(
                "the legacy version has no time limit, and Kattis derives one from the slowest accepted "
                "solution; " +
                seconds + " s is in .timelimit, and 'verifyproblem -t' takes it");
        }
        draft_.add_text("problem.yaml", text);
        const std::string folder = draft_.options.output.has_filename()
                                       ? draft_.options.output.filename()
                                       : draft_.options.output.parent_path().filename();
        if (!is_domjudge_ && !folder.ends_with(".zip") &&
            folder.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789") != std::string::npos) {
            draft_.note_setup(
                "Kattis wants the folder's name in lower-case letters and digits only, such as " +
                draft_.short_name());
        }
    }

    Draft& draft_;
    const problem::Problem& problem_;
    bool is_new_;
    bool is_domjudge_;
    bool is_scoring_;
    std::optional<Words> default_flags_;
    std::vector<Group> groups_;
    bool shows_constraints_ = true;
};

}  // namespace

void write_kattis(Draft& draft) {
    KattisWriter(draft).write();
}

}  // namespace grader::formats
