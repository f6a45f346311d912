#pragma once

// A lane is the jobs of one language and one kind. It has a consumer of its own.

#include <optional>
#include <string>
#include <string_view>

namespace grader::queue {

/// Stands for the language of a submission that is only output files.
inline constexpr std::string_view outputs_language = "outputs";

struct Lane {
    /// Workers of the first release see only `plain`. `bulk` waits for the others.
    enum class Kind { plain, extended, bulk };

    std::string language;
    Kind kind = Kind::plain;

    /// As one token of a subject, such as "cpp" or "cpp_bulk".
    [[nodiscard]] std::string token() const;
    static Lane of_token(std::string_view token);

    auto operator<=>(const Lane&) const = default;
};

/// The token that follows a subject's prefix.
std::string_view token_after(std::string_view prefix, std::string_view subject);

}  // namespace grader::queue
