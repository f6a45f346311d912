#pragma once

#include "judge/engine.h"

namespace grader::judge {

struct LanguageCheck {
    std::string id;
    std::string name;
    fs::path tool;        ///< Empty when it was not found.
    std::string fault;    ///< With its fix; empty when the language works.
    std::string version;  ///< As Engine::describe gives it; empty unless the language works.
};

struct HostCheck {
    sandbox::Protections protections;
    int jobs = 0;
    fs::path cache;  ///< Empty when nothing is kept between runs.
    std::vector<LanguageCheck> languages;
};

/// Tries every language for real: it builds and runs a small program in the sandbox.
HostCheck check_host(Engine& engine, const std::stop_token& stop = {});

}  // namespace grader::judge
