#include "formats/plain/read.h"

namespace grader::formats {

bool is_plain(const fs::path&) {
    return false;
}

void read_plain(Import& import) {
    refuse({import.root()}, "a folder of tests that has no description");
}

}  // namespace grader::formats
