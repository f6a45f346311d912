#pragma once

// A few numbered lines of a file of any size or content, safe to print. Memory use does not grow with the
// file.

#include <string>
#include <vector>

#include "os/descriptor.h"
#include "os/units.h"

namespace grader::report {

/// One line, escaped, in at most `width` columns, with "..." after a cut.
std::string fitted(std::string_view line, std::size_t width);

/// The first and the last lines of a long list, with a line that counts the others.
std::vector<std::string> without_middle(std::vector<std::string> lines, std::size_t first, std::size_t last);

/// Such as "3 lines, 12 B" or "empty".
std::string size_text(const fs::path& file);

/// Its first lines, without numbers.
std::vector<std::string> first_lines(const fs::path& file, std::size_t most, std::size_t width);

/// Its beginning and its end.
std::string ends_of(const fs::path& file);

struct Surroundings {
    std::string place;  ///< Such as "line 3, column 1".
    std::string lines;  ///< With a mark under the byte.
};
Surroundings surroundings_of(const fs::path& file, std::uint64_t offset);

}  // namespace grader::report
