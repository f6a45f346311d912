#pragma once

#include <map>
#include <string>
#include <vector>

#include "problem/problem.h"
#include "problem/yaml.h"

namespace grader::formats {

/// How problem.yaml names tests: one by its own name, or all that lie in the folder of a subtask or of the
/// samples.
class TestNames {
public:
    explicit TestNames(const problem::Problem& problem);

    /// An unknown name is reported at `place`.
    [[nodiscard]] const std::vector<problem::TestIndex>& find(const std::string& name,
                                                              const problem::Yaml& place) const;

private:
    std::map<std::string, std::vector<problem::TestIndex>> tests_;
};

}  // namespace grader::formats
