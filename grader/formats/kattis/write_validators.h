// The validators of a Kattis export, and the flags that the folders of data/ give them.
#pragma once

#include <string>
#include <vector>

#include "formats/kattis/write_groups.h"
#include "formats/writing/adapters.h"

namespace grader::formats::kattis {

enum class Judging {
    by_default,  ///< The format's own validator compares as the problem does.
    adapted,
    as_it_is,  ///< The problem's own Kattis validator. An adapter has no passes, and no raw scores for a
               ///< tree.
};

struct OutputValidator {
    Judging judging = Judging::adapted;
    std::vector<std::string> flags;  ///< For all tests.
    bool gives_points = false;
};

/// Nothing when the folders need a validator as it is, and the problem's cannot serve so.
std::optional<OutputValidator> choose_output_validator(const problem::Problem& problem,
                                                       const std::vector<DataFolder>& folders, bool is_tree);

void write_output_validator(Draft& draft, Judging judging, Convention convention,
                            const std::vector<TestUse>& paid);

/// Returns the flags of each folder.
std::vector<std::vector<std::string>> write_input_validators(Draft& draft,
                                                             const std::vector<DataFolder>& folders,
                                                             Convention convention);

/// Copies a program into a folder of its own.
void add_program(Draft& draft, const std::string& folder, const problem::Source& source);

}  // namespace grader::formats::kattis
