#pragma once

#include <string>
#include <vector>

#include "problem/source.h"

namespace grader::problem {

/// What a package says of itself. None of it decides a verdict. Empty means that it does not say.
struct About {
    std::vector<std::string> authors;
    std::string source;  ///< Such as the contest that it comes from.
    std::string source_url;
    std::string license;
    std::string rights_owner;
    std::string id;          ///< Stays the same when the problem is renamed; a UUID where a target needs one.
    std::string short_name;  ///< For file names and URLs.
    std::vector<std::string> keywords;
    std::vector<SourceFile> attachments;  ///< Handed to contestants.
};

}  // namespace grader::problem
