#include "judge/exec/cache.h"

#include <gmock/gmock.h>

#include "os/file.h"
#include "os/hash.h"
#include "support/support.h"

namespace grader::testing {
namespace {

using judge::Cache;

class Caching : public ::testing::Test {
protected:
    Cache::Lease put(const std::string& name) {
        const Cache::Lease draft = cache_.temporary();
        os::write_file(*draft / "data", std::string(100'000, 'x'));
        return cache_.publish(os::hash_bytes(name), draft);
    }
    bool has(const std::string& name) { return cache_.find(os::hash_bytes(name)) != nullptr; }

    Folder folder_;
    Cache cache_{{.folder = folder_ / "cache", .limit = mib(1)}};
};

TEST_F(Caching, StaysWithinItsLimitButKeepsWhatIsHeld) {
    const Cache::Lease held = put("held");
    for (int index = 0; index < 40; ++index) put(std::to_string(index));
    std::uintmax_t total = 0;
    for (const fs::path& file : os::list_files(cache_.folder()))
        total += fs::file_size(cache_.folder() / file);
    EXPECT_LE(total, mib(1).count());
    EXPECT_TRUE(has("held"));
    EXPECT_TRUE(has("39"));
}

TEST_F(Caching, ADamagedEntryIsNotUsed) {
    fs::resize_file(*put("cut") / "data", 10);
    EXPECT_FALSE(has("cut"));
    put("cut");
    EXPECT_TRUE(has("cut"));
}

TEST_F(Caching, TemporaryFilesGoWithTheirLease) {
    os::write_file(*cache_.temporary() / "a/b", "x");
    EXPECT_TRUE(fs::is_empty(cache_.work_folder()));
}

TEST(Hash, IsSha256AndKeepsTheBoundariesOfParts) {
    EXPECT_EQ(os::hash_bytes("abc"), "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    EXPECT_NE(os::hash_parts({"ab", "c"}), os::hash_parts({"a", "bc"}));
}

}  // namespace
}  // namespace grader::testing
