#pragma once

#include <map>
#include <string>
#include <vector>

#include "problem/problem.h"

namespace grader::formats {

/// The tests that an export has put in the folder of one subtask, or of the samples.
struct WrittenFolder {
    std::string name;
    std::vector<problem::TestIndex> tests;
    std::map<problem::TestIndex, std::string> test_names;
};

/// The items of score_tree's key 'groups'. There is a folder for each subtask, and a last for the samples.
std::string score_groups_text(const problem::ScoreTree& tree, const std::vector<WrittenFolder>& folders);

}  // namespace grader::formats
