#pragma once

#include <string>
#include <vector>

#include "os/error.h"
#include "problem/problem.h"

namespace grader::statement {

enum class Syntax { markdown, latex, html, plain };

/// A statement or editorial as its author wrote it.
class Source {
public:
    /// The problem must outlive it. Throws InputError when it cannot be read or is not UTF-8 or UTF-16.
    Source(const problem::Problem& problem, const fs::path& path);

    [[nodiscard]] const fs::path& path() const { return files_.front().path; }
    /// Its path from the package's top.
    [[nodiscard]] std::string name() const { return path().lexically_relative(problem_.root); }
    [[nodiscard]] Syntax syntax() const { return syntax_; }
    /// With the package's files that LaTeX's \input names in their places.
    [[nodiscard]] const std::string& text() const { return text_; }

    /// The regular file that the text names, with one of these endings added. Empty unless it is in the
    /// package.
    [[nodiscard]] fs::path find_file(const std::string& address,
                                     const std::vector<std::string>& endings) const;

    /// A fault at the first of the fragments that the author wrote, however it is spaced.
    [[nodiscard]] Diagnostic fault_at(const std::vector<std::string>& fragments, std::string cause,
                                      std::string fix) const;

private:
    struct File {
        fs::path path;
        std::string text;
    };

    std::string read_with_inputs(const fs::path& path);

    const problem::Problem& problem_;
    Syntax syntax_;
    std::vector<File> files_;
    std::string text_;
};

bool is_pdf(const fs::path& file);

/// The arguments in braces that start at `position`, which is moved past them. Fewer if there are no more.
std::vector<std::string> latex_arguments(std::string_view text, std::size_t& position, std::size_t count);

/// Where LaTeX text next has `command` outside a comment, or npos.
std::size_t find_command(std::string_view text, std::string_view command, std::size_t from = 0);

}  // namespace grader::statement
