#pragma once

#include <sys/wait.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <system_error>

namespace package_test {

struct Outcome {
    int exit_code = 0;
    std::string out;
    std::string err;
};

// A temporary folder in which to run one of the package's programs.
class Scratch {
public:
    Scratch() : folder_((std::filesystem::temp_directory_path() / "package-test-XXXXXX").string()) {
        if (mkdtemp(folder_.data()) == nullptr)
            throw std::system_error(errno, std::generic_category(), folder_);
    }
    Scratch(const Scratch&) = delete;
    Scratch(Scratch&&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    Scratch& operator=(Scratch&&) = delete;
    ~Scratch() {
        std::error_code ignored;
        std::filesystem::remove_all(folder_, ignored);
    }

    [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }

    void write(const std::string& name, const std::string& bytes) const {
        std::ofstream(path(name), std::ios::binary) << bytes;
    }

    [[nodiscard]] std::string read(const std::string& name) const {
        std::ostringstream bytes;
        bytes << std::ifstream(path(name), std::ios::binary).rdbuf();
        return bytes.str();
    }

    // `arguments` are split by the shell. A crash or a hang shows as an exit code above 100.
    [[nodiscard]] Outcome run(const std::string& program, const std::string& arguments,
                              const std::string& input = "") const {
        write("stdin", input);
        const std::string command =
            "cd '" + folder_ + "' && timeout 20 '" + program + "' " + arguments + " <stdin >stdout 2>stderr";
        // NOLINTNEXTLINE(bugprone-command-processor,concurrency-mt-unsafe)
        const int status = std::system(command.c_str());
        return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("stdout"),
                read("stderr")};
    }

private:
    std::string folder_;
};

}  // namespace package_test
