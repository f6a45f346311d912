#pragma once

#include <string>
#include <vector>

#include "judge/exec/job.h"
#include "judge/toolchain/language.h"
#include "judge/toolchain/toolchain.h"

namespace grader::judge {

/// A program that is built and ready to run. It must not outlive the Engine that built it.
struct Program {
    std::string name;  ///< How messages refer to it.
    const Language* language = nullptr;
    const Toolchain* toolchain = nullptr;
    Cache::Lease entry;
    fs::path folder;  ///< Within the entry.
    std::string main_file;
    std::string entry_class;

    /// The job that runs it; the caller adds input and files.
    [[nodiscard]] Job job(const std::vector<std::string>& arguments, const sandbox::Limits& limits) const;

    /// Whether it is run by its toolchain, as Python and Java are, and not by itself.
    [[nodiscard]] bool needs_runtime() const;
    /// Whether standard error shows that its runtime ran out of memory, or that it crashed.
    [[nodiscard]] bool reports_out_of_memory(const JobResult& result) const;
    [[nodiscard]] bool reports_crash(const JobResult& result) const;
};

/// For checkers, validators, generators and interactors.
sandbox::Limits jury_limits();

}  // namespace grader::judge
