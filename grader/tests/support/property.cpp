#include "support/property.h"

#include <sstream>

namespace grader::testing {

int Random::between(int lowest, int highest) {
    return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(lowest, highest + 1));
}

std::string Random::text(std::string_view alphabet, int longest) {
    std::string drawn(static_cast<std::size_t>(between(0, longest)), ' ');
    for (char& letter : drawn)
        letter = alphabet[static_cast<std::size_t>(between(0, static_cast<int>(alphabet.size()) - 1))];
    return drawn;
}

std::string Random::bytes(int longest) {
    std::string drawn(static_cast<std::size_t>(between(0, longest)), ' ');
    for (char& byte : drawn) byte = static_cast<char>(between(0, 255));
    return drawn;
}

void for_all(const std::function<void(Random&)>& property) {
    rc::detail::TestParams parameters;
    parameters.seed = 20211;
    parameters.maxSuccess = 500;
    const rc::detail::TestResult result = rc::detail::checkTestable(
        [&] {
            Random random;
            property(random);
        },
        rc::detail::TestMetadata(), parameters);
    std::ostringstream report;
    rc::detail::printResultMessage(result, report);
    EXPECT_TRUE(result.is<rc::detail::SuccessResult>()) << report.str();
}

}  // namespace grader::testing
