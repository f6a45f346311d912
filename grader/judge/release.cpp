#include "judge/release.h"

namespace grader::judge {

std::string release() {
    return GRADER_VERSION;
}

}  // namespace grader::judge
