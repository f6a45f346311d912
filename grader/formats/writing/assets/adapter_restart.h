// CMS lets a manager have only one process, unless the contest has a language that needs threads. So there
// the jury's programs run in turn in the adapter's own process, and after each it starts itself anew.
#pragma once

#include "formats/writing/assets/adapter_rulings.h"

namespace grader_adapter {

inline Words joined(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

inline std::vector<char*> pointers_to(Words& words) {
    std::vector<char*> pointers;
    for (string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    return pointers;
}

[[noreturn]] inline void become(Words command) {
    execvp(command[0].c_str(), pointers_to(command).data());
    fail("cannot start " + command[0]);
}

inline bool has_one_process() {
    return is_on(System::cms) &&
           (state->settings.role == Role::interactor || state->settings.role == Role::manager);
}

inline std::vector<int*> kept_descriptors() {
    return {&state->real_output, &state->real_errors, &state->printed.from,
            &state->printed.to,  &state->errors.from, &state->errors.to};
}

inline constexpr const char* restart_flag = "--restart";

/// The command that goes on after the running program, once its exit code is added.
inline Words restart_command() {
    Words words{state->self, restart_flag, scratch(), state->input, state->answer, state->output};
    for (const int* file : kept_descriptors()) words.push_back(std::to_string(*file));
    return joined(words, {std::to_string(state->running - state->settings.programs.data())});
}

/// Takes up the state from the arguments of that command, and returns the exit code.
inline int take_up_state(const Words& words) {
    close(state->real_output);
    close(state->real_errors);
    std::size_t next = 1;
    for (string* path : {&state->scratch, &state->input, &state->answer, &state->output})
        *path = words.at(next++);
    for (int* file : kept_descriptors()) *file = std::stoi(words.at(next++));
    state->running = &state->settings.programs.at(std::stoul(words.at(next++)));
    return std::stoi(words.at(next));
}

/// Python that runs the code in its first argument, and then the command in its second, a word a line.
inline constexpr const char* restarting_python = R"(import atexit, gc, io, os, sys
text, command, code = sys.argv.pop(1), sys.argv.pop(1).split("\n"), 0
def restart(code):
    for each in gc.get_objects():
        try:
            if isinstance(each, io.IOBase): each.flush()
        except (OSError, ValueError): pass
    os.execv(command[0], command + [str(code & 255)])
os._exit = restart
atexit.register(lambda: restart(code))
try: exec(text, {})
except SystemExit as stop: code = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
)";

}  // namespace grader_adapter
