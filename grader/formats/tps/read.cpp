#include "formats/tps/read.h"

namespace grader::formats {

bool is_tps(const fs::path&) {
    return false;
}

void read_tps(Import& import) {
    refuse({import.root()}, "a TPS task in either layout");
}

}  // namespace grader::formats
