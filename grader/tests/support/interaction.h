#pragma once

#include <map>
#include <string>

namespace grader::testing {

/// An interactive package with `contestant.c`, and one test for each behaviour. The interactor speaks first:
/// it sends the behaviour's name, and accepts the reply "good". The behaviours are listed in the source.
std::map<std::string, std::string> interactive_package(const std::map<std::string, int>& behaviour_counts);

}  // namespace grader::testing
