#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace grader::authoring {

/// One small change to a source.
struct Mutation {
    std::string kind;  ///< comparison, constant, arithmetic, min-max, condition or type.
    std::size_t offset = 0;
    std::size_t length = 0;
    std::string replacement;

    [[nodiscard]] std::string applied_to(std::string_view source) const;
};

/// For C or C++, in the order of the text. It reads tokens, not grammar, so a few will not compile.
std::vector<Mutation> find_mutations(std::string_view source);

}  // namespace grader::authoring
