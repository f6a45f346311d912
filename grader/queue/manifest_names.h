#pragma once

#include <string>
#include <vector>

namespace grader::queue {

// What a manifest calls the values of the model's enumerations, in their order.
inline const std::vector<std::string> layout_names{"tokens", "lines", "filled_lines", "exact"};
inline const std::vector<std::string> protocol_names{"testlib", "kattis", "cms", "dmoj"};
inline const std::vector<std::string> scoring_names{"min", "sum"};
inline const std::vector<std::string> fold_names{"sum", "mean", "min", "max", "product", "grader"};
inline const std::vector<std::string> accept_names{"if_all", "if_any", "always"};

}  // namespace grader::queue
