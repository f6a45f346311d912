// Reads the ruling of the jury's program, and reports it in the system's way.
#pragma once

#include "formats/writing/assets/adapter_state.h"

namespace grader_adapter {

inline constexpr double no_score = NAN;

/// Reads one of a Kattis validator's files.
inline bool find_feedback(const string& name, string& text) {
    const string path = scratch() + name;
    const bool is_there =
        is_on(System::dmoj) ? state->in_memory.count(path) > 0 : access(path.c_str(), F_OK) == 0;
    if (is_there) text = is_on(System::dmoj) ? captured(state->in_memory[path]) : load(path);
    return is_there;
}

inline string decimal(double value) {
    char text[64];
    std::snprintf(text, sizeof text, "%.9f", value);
    string digits = text;
    digits.erase(digits.find_last_not_of('0') + 1);
    return digits.back() == '.' ? digits.substr(0, digits.size() - 1) : digits;
}

inline double number(const string& text) {
    return grader_verdict::first_number(text).value_or(no_score);
}

inline double fraction_of(double points) {
    return state->variant.full_points < 0 && !std::isnan(points) ? 1 : points / state->variant.full_points;
}

inline double kattis_score(int code, string& message) {
    string text;
    find_feedback("judgemessage.txt", message);
    if (speaks_kattis() && find_feedback("teammessage.txt", text))
        save(state->feedback + "teammessage.txt", text);
    if ((code != 42 && code != 43) || find_feedback("nextpass.in", text)) return no_score;
    if (code == 43) return 0;
    if (find_feedback("score_multiplier.txt", text)) return number(text);
    return find_feedback("score.txt", text) ? fraction_of(number(text)) : 1;
}

inline string lower_case(string text) {
    for (char& letter : text)
        letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
    return text;
}

/// Whether the submission printed the text. Each question goes through the whole output, so few are answered.
inline grader_verdict::IsQuoted quotations() {
    if (state->output.empty()) return {};
    return [answers = std::map<string, bool>(), printed = string()](std::string_view text) mutable {
        const string words = lower_case(string(text));
        if (answers.empty()) printed = lower_case(load(state->output));
        if (answers.count(words) > 0) return answers[words];
        return answers.size() >= 32 || (answers[words] = grader_verdict::has_every_word(printed, words));
    };
}

inline double cms_score(int code, const string& message) {
    const string printed = captured(state->printed).substr(0, 1024);
    const std::size_t first_end = printed.find_first_of(" \t\r\n", printed.find_first_not_of(" \t\r\n"));
    const std::size_t second = printed.find_first_not_of(" \t", first_end);
    // Debugging that starts with a number must not pass for the score after it.
    const bool has_debugging =
        second != string::npos && printed[second] != '\r' && printed[second] != '\n' &&
        printed.find_first_not_of("\r\n", printed.find_first_of("\r\n", second)) != string::npos;
    const double score = code != 0 || has_debugging ? no_score : number(printed);
    const bool is_tps = state->running->protocol == Protocol::tps;
    return score == 0 && is_tps && grader_verdict::is_tps_failure(message, quotations()) ? no_score : score;
}

inline double score_in_errors(int code, string& message) {
    using grader_verdict::Kind;
    const grader_verdict::IsQuoted asked = quotations();
    const grader_verdict::VerdictLine verdict = state->running->protocol == Protocol::testlib
                                                    ? grader_verdict::testlib_verdict(code, message, asked)
                                                    : grader_verdict::dmoj_verdict(code, message, asked);
    message.erase(0, verdict.start);
    const double scale = state->variant.full_points;
    const double value = verdict.number.value_or(no_score);
    switch (verdict.kind) {
        case Kind::accepted: return 1;
        case Kind::rejected: return 0;
        case Kind::points: return fraction_of(value);
        case Kind::percentage:
            return value / (scale > 0 && scale != 1 ? scale : grader_verdict::usual_pc_scale);
        case Kind::fraction: return value;
        case Kind::failed: break;
    }
    return no_score;
}

/// The score from 0 to 1 that the running program gave, or no_score.
inline double score_of(int code, string& message) {
    switch (state->running->protocol) {
        case Protocol::kattis: return kattis_score(code, message);
        case Protocol::cms:
        case Protocol::tps: return cms_score(code, message);
        case Protocol::testlib:
        case Protocol::dmoj: break;
    }
    return score_in_errors(code, message);
}

[[noreturn]] inline void report_to_kattis(double score, const string& message) {
    save(state->feedback + "judgemessage.txt", message);
    // DOMjudge leaves a test without a score out of its group's minimum, so a rejection must say 0.
    if (is_on(System::domjudge) || (is_on(System::kattis) && score > 0))
        save(state->feedback + "score.txt", decimal(score * state->variant.paid_points) + "\n");
    if (is_on(System::kattis_2025) && score > 0 && score < 1)
        save(state->feedback + "score_multiplier.txt", decimal(score) + "\n");
    leave(score >= 1 || (score > 0 && !is_on(System::pass_fail)) ? 42 : 43);
}

/// CMS and DMOJ show contestants what is printed, so the program's message, which may give the answer away,
/// stays out.
[[noreturn]] inline void report(double score, const string& message) {
    if (speaks_kattis()) report_to_kattis(score, message);
#ifdef GRADER_THROUGH_TESTLIB
    clean_up();
    if (state->real_output >= 0) dup2(state->real_output, 1);
    dup2(state->real_errors, 2);
    grader_testlib::give_ruling(score, message.substr(0, 1000));
#endif
    const bool is_partial = score > 0 && score < 1;
    if (is_on(System::cms)) {
        write_all(state->real_output, decimal(score) + "\n");
        write_all(state->real_errors, is_partial  ? "translate:partial\n"
                                      : score > 0 ? "translate:success\n"
                                                  : "translate:wrong\n");
        leave(0);
    }
    if (is_partial)
        write_all(state->real_errors,
                  "partial " + std::to_string(std::llround(score * 1e9)) + "/1000000000\n");
    leave(is_partial ? 7 : score > 0 ? 0 : 1);
}

/// Reports the running program's ruling, unless it is full marks and another program has the last word.
inline void conclude(int code, bool is_last) {
    string message = captured(state->errors);
    const double score = score_of(code, message);
    message = message.substr(0, 65536);
    const double rounding = 1e-9;
    if (std::isnan(score) || score < 0 || score > 1 + rounding)
        fail("the jury's program gave no valid ruling (exit code " + std::to_string(code) + "): " + message);
    if (score < 1 - rounding) report(score, message);
    if (is_last) report(1, message);
}

}  // namespace grader_adapter
