#pragma once

#include "formats/cms/listing.h"

namespace grader::formats {

/// What a TPS task's gen/data says.
struct GenData {
    struct Subtask {
        std::string name;
        std::set<std::string> tests;  ///< With those that it includes.
        problem::Origin origin;
    };

    std::vector<Subtask> subtasks;
    std::vector<std::pair<std::string, Making>> tests;  ///< By name.
};

/// Messages name `file`. The problem's task must have been read, since it decides how tests are named.
GenData read_gen_data(Import& import, const std::string& text, const fs::path& file);

}  // namespace grader::formats
