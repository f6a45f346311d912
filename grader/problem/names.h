// What packages and messages call the values of the model's enumerations, in their order.
#pragma once

#include <string>
#include <vector>

namespace grader::problem {

inline const std::vector<std::string> layout_names{"tokens", "lines", "filled_lines", "exact"};
inline const std::vector<std::string> protocol_names{"testlib", "kattis", "cms", "dmoj", "tps"};
inline const std::vector<std::string> pipes_names{"standard", "named", "named_writing_first"};
inline const std::vector<std::string> takes_names{"either", "program", "output"};
inline const std::vector<std::string> scoring_names{"min", "sum"};
inline const std::vector<std::string> fold_names{"sum", "mean", "min", "max", "product", "grader"};
inline const std::vector<std::string> accept_names{"if_all", "if_any", "always"};

template <typename Enumeration>
const std::string& name_of(Enumeration value, const std::vector<std::string>& names) {
    return names.at(static_cast<std::size_t>(value));
}

}  // namespace grader::problem
