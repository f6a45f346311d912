#pragma once

// What learning platforms and judges add to the names in a download.

#include <string>

namespace grader::contest {

/// The name of one file or folder, taken apart.
struct StampedName {
    std::string rest;      ///< The name as the contestant gave it.
    std::string platform;  ///< Empty when it bears no platform's stamp.
    std::string person;
    std::string person_id;  ///< Tells namesakes apart within one download.
    std::string assignment;
    std::string sent;  ///< When, as text that sorts; empty when the name does not say.
};

StampedName read_stamps(const std::string& name);

}  // namespace grader::contest
