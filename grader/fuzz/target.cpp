#include "fuzz/target.h"

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <map>

#include "os/file.h"

namespace grader::fuzz {
namespace {

auto& targets() {
    static std::map<std::string, std::function<void(std::string_view)>> all;
    return all;
}

}  // namespace

Target::Target(const std::string& name, std::function<void(std::string_view)> feed) {
    targets().emplace(name, std::move(feed));
}

void require(bool holds, std::string_view what) {
    if (holds) return;
    std::cerr << "It does not hold that " << what << "\n";
    std::abort();
}

std::vector<std::string> sections(std::string_view input, std::size_t least) {
    constexpr std::string_view rule = "\n====\n";
    std::vector<std::string> pieces;
    for (std::size_t end = 0; (end = input.find(rule)) != std::string_view::npos;
         input.remove_prefix(end + rule.size()))
        pieces.emplace_back(input.substr(0, end));
    pieces.emplace_back(input);
    if (pieces.size() < least) pieces.resize(least);
    return pieces;
}

}  // namespace grader::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace grader;
    static const auto target = fuzz::targets().find(os::environment_variable("GRADER_FUZZ_TARGET"));
    fuzz::require(target != fuzz::targets().end(), "GRADER_FUZZ_TARGET names a target");
    target->second({reinterpret_cast<const char*>(data), size});
    return 0;
}
