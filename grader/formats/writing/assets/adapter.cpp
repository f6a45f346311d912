// Lets the jury's program below run on a contest system whose protocol it does not speak.
//
// The adapter is the real main function. It calls the program with the arguments that the program expects,
// and turns the program's exit into the report that the system expects. All of it happens in one process,
// because some systems let a checker neither start a program nor write a file. It needs Linux and glibc.

#include <dirent.h>
#include <fcntl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <iostream>
#include <map>
#include <string>
#include <vector>

// Systems limit the time for compiling, and the adapter gains nothing from being optimised.
#ifndef __clang__
#pragma GCC push_options
#pragma GCC optimize("O0")
#endif

// NOLINTBEGIN(concurrency-mt-unsafe): the adapter runs before the program's threads and after them.
namespace grader_adapter {

using std::string;
using Words = std::vector<string>;

enum class Role { checker, interactor, validator };
enum class Protocol { testlib, kattis, cms, dmoj };
enum class System { kattis, kattis_2025, pass_fail, domjudge, cms, dmoj, polygon };

/// What differs from test to test. Tests are told apart by a hash of their input and answer.
struct Variant {
    std::vector<std::uint64_t> fingerprints;
    double full_points;  ///< What the program gives a perfect output; negative when any accepted one is.
    double paid_points;  ///< What the system pays for one.
    Words arguments;
};

struct Program {
    int (*start)(int, char**);
    Protocol protocol;
    Words arguments;
};

struct Settings {
    Role role;
    System system;
    std::vector<Program> programs;   ///< An interactor may be followed by the checker of its result file.
    std::vector<Variant> variants;   ///< The first is for every test that no other names.
    std::map<string, Words> groups;  ///< A validator's arguments for each value of --group.
};

Settings settings();
int first_program(int, char**) asm("grader_first_program");
int second_program(int, char**) asm("grader_second_program");

/// Collects what is written to a descriptor.
struct Capture {
    int from = -1;
    int to = -1;
};

struct State {
    Settings settings;
    pid_t process;
    const Program* running = nullptr;
    Variant variant{};
    string input, output, answer;
    string folder;  ///< For feedback and working files; ends with a slash.
    bool owns_folder = false;
    int real_output = dup(1);
    int real_errors = dup(2);
    Capture printed, errors;
    std::map<string, Capture> feedback;  ///< Stands in for the folder where files cannot be written.
};

// Never destroyed: it is needed after every destructor has run.
State* state = nullptr;

bool speaks_kattis() {
    const System system = state->settings.system;
    return system != System::cms && system != System::dmoj && system != System::polygon;
}

void write_all(int file, const string& text) {
    for (std::size_t done = 0; done < text.size();) {
        const ssize_t count = write(file, text.data() + done, text.size() - done);
        if (count <= 0) _exit(3);
        done += static_cast<std::size_t>(count);
    }
}

string read_all(int file) {
    string text;
    std::vector<char> buffer(65536);
    for (ssize_t count = 0; (count = read(file, buffer.data(), buffer.size())) > 0;) {
        text.append(buffer.data(), static_cast<std::size_t>(count));
    }
    return text;
}

[[noreturn]] void leave(int code) {
    for (const char* name : {"adapter-output", "adapter-result"}) {
        if (speaks_kattis() && !state->folder.empty()) unlink((state->folder + name).c_str());
    }
    if (DIR* folder = state->owns_folder ? opendir(state->folder.c_str()) : nullptr) {
        while (const dirent* entry = readdir(folder)) unlinkat(dirfd(folder), entry->d_name, 0);
        rmdir(state->folder.c_str());
    }
    _exit(code);
}

/// Exit code 3 is a judge error on every system.
[[noreturn]] void fail(const string& why) {
    write_all(state->real_errors, "FAIL " + why + "\n");
    leave(3);
}

int open_or_fail(const string& path, int flags) {
    const int file = open(path.c_str(), flags, 0644);
    if (file < 0) fail("cannot open " + path);
    return file;
}

string save(const string& name, const string& text) {
    const int file = open_or_fail(state->folder + name, O_WRONLY | O_CREAT | O_TRUNC);
    write_all(file, text);
    close(file);
    return state->folder + name;
}

Capture make_capture() {
    // DMOJ kills a program that asks for a file in memory.
    const long file = state->settings.system == System::dmoj ? -1 : syscall(SYS_memfd_create, "capture", 0);
    if (file >= 0) return {static_cast<int>(file), static_cast<int>(file)};
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0) fail("cannot make a pipe");
    fcntl(ends[1], F_SETPIPE_SZ, 1 << 20);
    return {ends[0], ends[1]};
}

string captured(const Capture& capture) {
    lseek(capture.from, 0, SEEK_SET);
    return read_all(capture.from);
}

void make_folder() {
    if (!state->folder.empty()) return;
    state->folder = "/tmp/";
    if (state->settings.system == System::dmoj) return;
    for (const char* place : {"/tmp", ".", "/dev/shm"}) {
        string name = string(place) + "/adapter-XXXXXX";
        state->owns_folder = mkdtemp(&name[0]) != nullptr;
        state->folder = name + "/";
        if (state->owns_folder) return;
    }
    fail("there is no folder to write in");
}

/// Reads and removes one of a Kattis validator's files.
bool take_feedback(const string& name, string& text) {
    const string path = state->folder + name;
    if (state->settings.system == System::dmoj) {
        if (state->feedback.count(path) == 0) return false;
        text = captured(state->feedback[path]);
        return true;
    }
    const int file = open(path.c_str(), O_RDONLY);
    if (file < 0) return false;
    text = read_all(file);
    unlink(path.c_str());
    return true;
}

string decimal(double value) {
    char text[64];
    std::snprintf(text, sizeof text, "%.9f", value);
    string digits = text;
    digits.erase(digits.find_last_not_of('0') + 1);
    return digits.back() == '.' ? digits.substr(0, digits.size() - 1) : digits;
}

/// The number at the start of the text, or NaN.
double number(const string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    const bool is_whole_word = *end == '\0' || string(" \t\r\n)/").find(*end) != string::npos;
    return end != text.c_str() && is_whole_word ? value : std::nan("");
}

/// The rest of the text from the first line that starts with `prefix`.
string after(const string& text, const string& prefix) {
    const std::size_t place = ("\n" + text).find("\n" + prefix);
    return place == string::npos ? "" : text.substr(place + prefix.size());
}

double fraction_of(const string& points) {
    return state->variant.full_points < 0 ? 1 : number(points) / state->variant.full_points;
}

double kattis_score(int code, string& message) {
    take_feedback("judgemessage.txt", message);
    string fraction, points, next_pass;
    const bool has_fraction = take_feedback("score_multiplier.txt", fraction);
    const bool has_points = take_feedback("score.txt", points);
    if (code == 43) return 0;
    if (code != 42 || take_feedback("nextpass.in", next_pass)) return std::nan("");
    if (has_fraction) return number(fraction);
    return has_points ? fraction_of(points) : 1;
}

/// The score from 0 to 1 that the running program gave; NaN when it failed.
double score_of(int code, string& message) {
    const Protocol protocol = state->running->protocol;
    if (protocol == Protocol::kattis) return kattis_score(code, message);
    if (protocol == Protocol::cms) return code == 0 ? number(captured(state->printed)) : std::nan("");
    const bool is_testlib = protocol == Protocol::testlib;
    if (is_testlib && message.rfind("partially correct (", 0) == 0) return number(message.substr(19)) / 200;
    if (code == 0) return 1;
    if (code == 1 || code == 2 || (is_testlib && (code == 4 || code == 8))) return 0;
    if (code != 7) return std::nan("");
    if (is_testlib) return fraction_of(after(message, "points "));
    const string fraction = after(message, "partial ");
    const std::size_t slash = fraction.find('/');
    return slash == string::npos ? std::nan("") : number(fraction) / number(fraction.substr(slash + 1));
}

[[noreturn]] void report_to_kattis(double score, const string& message) {
    const System system = state->settings.system;
    save("judgemessage.txt", message);
    // DOMjudge leaves a test without a score out of its group's minimum, so a rejection must say 0.
    if (system == System::domjudge || (system == System::kattis && score > 0)) {
        save("score.txt", decimal(score * state->variant.paid_points) + "\n");
    }
    if (system == System::kattis_2025 && score > 0 && score < 1) {
        save("score_multiplier.txt", decimal(score) + "\n");
    }
    leave(score >= 1 || (score > 0 && system != System::pass_fail) ? 42 : 43);
}

[[noreturn]] void report(double score, const string& message) {
    if (speaks_kattis()) report_to_kattis(score, message);
    const System system = state->settings.system;
    const bool is_partial = score > 0 && score < 1;
    if (system == System::cms) {
        // Contestants see this message, so the program's own, which may give away the answer, stays out.
        write_all(state->real_output, decimal(score) + "\n");
        write_all(state->real_errors, is_partial  ? "translate:partial\n"
                                      : score > 0 ? "translate:success\n"
                                                  : "translate:wrong\n");
        leave(0);
    }
    string verdict = score > 0 ? "ok " : "wrong answer ";
    if (is_partial && system == System::dmoj) {
        verdict = "partial " + std::to_string(std::llround(score * 1e9)) + "/1000000000\n";
    } else if (is_partial) {
        verdict = "points " + decimal(score * state->variant.paid_points) + " ";
    }
    write_all(state->real_errors, verdict + message.substr(0, 1000) + "\n");
    leave(is_partial ? 7 : score > 0 ? 0 : 1);
}

/// Reports the running program's ruling, unless it is full marks and another program has the last word.
void conclude(int code, bool is_last) {
    string message = captured(state->errors);
    const double score = score_of(code, message);
    const double rounding = 1e-9;
    if (std::isnan(score) || score < 0 || score > 1 + rounding) {
        fail("the jury's program gave no valid ruling (exit code " + std::to_string(code) + "): " + message);
    }
    if (score < 1 - rounding) report(score, message);
    if (is_last) report(1, message);
}

void on_program_exit(int status, void*) {
    if (state == nullptr || state->running == nullptr || getpid() != state->process) return;
    std::cout.flush();
    std::clog.flush();
    std::fflush(nullptr);
    const int code = status & 255;
    if (state->settings.role != Role::validator) conclude(code, true);
    const bool is_valid = code == (state->running->protocol == Protocol::kattis ? 42 : 0);
    _exit(speaks_kattis() ? (is_valid ? 42 : 43) : (is_valid ? 0 : 3));
}

// Registered before anything else, so that it runs after the program's destructors have flushed its files.
__attribute__((constructor(101))) void watch_exit() {
    on_exit(on_program_exit, nullptr);
}

[[noreturn]] void run(const Program& program, Words words) {
    state->running = &program;
    words.insert(words.begin(), "jury");
    std::vector<char*> arguments;
    for (string& word : words) arguments.push_back(&word[0]);
    arguments.push_back(nullptr);
    std::exit(program.start(static_cast<int>(words.size()), arguments.data()));
}

Words joined(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

[[noreturn]] void run_on_test(const Program& program, const Words& files) {
    run(program, joined(joined(files, program.arguments), state->variant.arguments));
}

[[noreturn]] void run_validator(const Words& words) {
    const Settings& settings = state->settings;
    Words arguments = settings.groups.empty() ? words : Words();
    for (std::size_t index = 0; index + 1 < words.size(); ++index) {
        const auto group = settings.groups.find(words[index + 1]);
        if (words[index] == "--group" && group != settings.groups.end()) arguments = group->second;
    }
    run(settings.programs[0], joined(arguments, settings.programs[0].arguments));
}

[[noreturn]] void run_checker(const Program& checker) {
    state->printed = make_capture();
    state->errors = make_capture();
    dup2(state->printed.to, 1);
    dup2(state->errors.to, 2);
    if (checker.protocol == Protocol::kattis) {
        if (!state->output.empty()) dup2(open_or_fail(state->output, O_RDONLY), 0);
        make_folder();
        run_on_test(checker, {state->input, state->answer, state->folder});
    }
    if (state->output.empty()) state->output = save("adapter-output", read_all(0));
    if (checker.protocol == Protocol::cms) run_on_test(checker, {state->input, state->answer, state->output});
    run_on_test(checker, {state->input, state->output, state->answer});
}

[[noreturn]] void run_interactor() {
    const Program& interactor = state->settings.programs[0];
    std::signal(SIGPIPE, SIG_IGN);
    // A copy of the contestant's pipe would keep it from seeing the interactor close it.
    if (state->settings.system != System::cms) close(state->real_output);
    state->errors = make_capture();
    dup2(state->errors.to, 2);
    if (interactor.protocol == Protocol::dmoj) run_on_test(interactor, {state->input, state->answer});
    if (interactor.protocol == Protocol::kattis) {
        make_folder();
        run_on_test(interactor, {state->input, state->answer, state->folder});
    }
    if (state->settings.programs.size() == 1) {
        run_on_test(interactor,
                    {state->input, state->output.empty() ? "/dev/null" : state->output, state->answer});
    }

    make_folder();
    state->output = save("adapter-result", "");
    const pid_t child = fork();
    if (child == 0) run_on_test(interactor, {state->input, state->output, state->answer});
    const int nothing = open_or_fail("/dev/null", O_RDWR);
    dup2(nothing, 0);
    dup2(nothing, 1);
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child || !WIFEXITED(status))
        fail("the interactor crashed");
    state->running = &interactor;
    conclude(WEXITSTATUS(status), false);
    run_checker(state->settings.programs[1]);
}

/// CMS gives a manager no answer file, so each input holds the input's size, the input and the answer.
void connect_manager(const Words& fifos) {
    const string both = read_all(0);
    const std::size_t start = both.find('\n') + 1;
    const std::size_t size = std::strtoull(both.c_str(), nullptr, 10);
    if (start == 0 || size > both.size() - start) fail("the input does not start with its size");
    make_folder();
    state->input = save("input", both.substr(start, size));
    state->answer = save("answer", both.substr(start + size));
    // The contestant's sandbox opens its ends in this order.
    for (const int stream : {1, 0}) {
        const int fifo = open_or_fail(fifos[stream == 1 ? 1 : 0], stream == 1 ? O_WRONLY : O_RDONLY);
        dup2(fifo, stream);
        close(fifo);
    }
}

void find_files(const Words& words) {
    const System system = state->settings.system;
    const bool is_interactor = state->settings.role == Role::interactor;
    const bool has_two = is_interactor && (system == System::cms || system == System::dmoj);
    if (words.size() < (has_two ? 2U : 3U)) fail("too few arguments");
    if (has_two && system == System::cms) return connect_manager(words);
    state->input = words[0];
    if (speaks_kattis()) {
        state->answer = words[1];
        state->folder = words[2] + "/";
    } else if (has_two) {
        state->answer = words[1];
    } else {
        state->output = words[system == System::cms ? 2 : 1];
        state->answer = words[system == System::cms ? 1 : 2];
    }
}

void choose_variant(const Words& words) {
    const std::vector<Variant>& variants = state->settings.variants;
    state->variant = variants[0];
    if (variants.size() > 1) {
        std::uint64_t hash = 14695981039346656037U;  // FNV-1a
        for (const string& path : {state->input, state->answer}) {
            for (const char byte : read_all(open_or_fail(path, O_RDONLY))) {
                hash = (hash ^ static_cast<unsigned char>(byte)) * 1099511628211U;
            }
        }
        for (const Variant& variant : variants) {
            for (const std::uint64_t fingerprint : variant.fingerprints) {
                if (fingerprint == hash) state->variant = variant;
            }
        }
    }
    for (const string& word : words) {
        if (word.rfind("points=", 0) == 0) state->variant.paid_points = number(word.substr(7));
    }
}

int start(int count, char** arguments) asm("main");
int start(int count, char** arguments) {
    // DMOJ starts a checker without standard input, whose number no other file may take.
    if (fcntl(0, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    state = new State{settings(), getpid()};
    const Words words(arguments + 1, arguments + count);
    if (state->settings.role == Role::validator) run_validator(words);
    find_files(words);
    choose_variant(words);
    if (state->settings.role == Role::interactor) run_interactor();
    run_checker(state->settings.programs[0]);
}

#ifdef GRADER_FEEDBACK_IN_MEMORY
// These take the place of the C library's own, which file streams use too.
FILE* open_stream(const char* path, const char* mode) asm("fopen");
FILE* open_large_stream(const char* path, const char* mode) asm("fopen64");

FILE* open_stream(const char* path, const char* mode) {
    if (mode[0] == 'r') {
        const int file = open(path, O_RDONLY);
        return file < 0 ? nullptr : fdopen(file, "r");
    }
    const string name = state->folder + string(path).substr(string(path).rfind('/') + 1);
    if (mode[0] == 'w' || state->feedback.count(name) == 0) state->feedback[name] = make_capture();
    return fdopen(dup(state->feedback[name].to), "w");
}

FILE* open_large_stream(const char* path, const char* mode) {
    return open_stream(path, mode);
}
#endif

}  // namespace grader_adapter
// NOLINTEND(concurrency-mt-unsafe)

#ifndef __clang__
#pragma GCC pop_options
#endif
