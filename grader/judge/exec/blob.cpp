#include "judge/exec/blob.h"

#include "os/file.h"
#include "os/hash.h"

namespace grader::judge {

Blob::Blob(const fs::path& path, std::shared_ptr<const void> owner) : state_(std::make_shared<State>()) {
    state_->path = fs::absolute(path);
    state_->owner = std::move(owner);
}

const std::string& Blob::hash() const {
    const std::scoped_lock lock(state_->hashing);
    if (state_->hash.empty()) state_->hash = os::hash_file(state_->path);
    return state_->hash;
}

std::string Blob::read(Bytes most) const {
    return os::read_file(state_->path, most);
}

}  // namespace grader::judge
