#include "authoring/finding.h"

#include <algorithm>
#include <map>

#include "authoring/wording.h"

namespace grader::authoring {

std::vector<Finding> merged(std::vector<Finding> findings, std::size_t fewest) {
    using Kind = std::pair<Severity, std::string>;
    std::map<Kind, std::size_t> counts;
    for (const Finding& finding : findings) ++counts[{finding.severity, finding.kind}];
    std::vector<Finding> result;
    std::map<Kind, std::size_t> firsts;
    for (Finding& finding : findings) {
        const Kind kind{finding.severity, finding.kind};
        if (finding.kind.empty() || counts[kind] < fewest || firsts.try_emplace(kind, result.size()).second) {
            result.push_back(std::move(finding));
        } else {
            result[firsts[kind]].others.push_back(finding.subject.empty() ? finding.diagnostic.file
                                                                          : finding.subject);
        }
    }
    for (const auto& [kind, position] : firsts) {
        Finding& first = result[position];
        first.kind.clear();
        first.diagnostic.cause += "\nand likewise " + some_of(first.others, 3);
    }
    return result;
}

std::string without_digits(std::string message) {
    std::erase_if(message, [](char letter) { return letter >= '0' && letter <= '9'; });
    return message;
}

}  // namespace grader::authoring
