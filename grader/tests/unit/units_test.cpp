#include "os/units.h"

#include <gmock/gmock.h>

namespace grader {
namespace {

using namespace std::chrono_literals;

TEST(Units, ReadsTimesAsPeopleWriteThem) {
    EXPECT_EQ(parse_duration("3s"), 3s);
    EXPECT_EQ(parse_duration(" 1.5 S "), 1500ms);
    EXPECT_EQ(parse_duration("250ms"), 250ms);
    EXPECT_EQ(parse_duration("0.29s"), 290ms);
}

TEST(Units, RefusesTimesThatAreAmbiguousOrOutOfRange) {
    for (const char* text : {"3", "", "s", "-1s", "0s", "1,5s", "1..5s", "1e9s", "90000s", "3 parsecs"}) {
        EXPECT_EQ(parse_duration(text), std::nullopt) << text;
    }
}

TEST(Units, ReadsSizesInBinaryUnits) {
    EXPECT_EQ(parse_bytes("1024MiB"), gib(1));
    EXPECT_EQ(parse_bytes("256 MB"), mib(256));
    EXPECT_EQ(parse_bytes("1.5gib"), mib(1536));
    EXPECT_EQ(parse_bytes("100B"), Bytes(100));
    for (const char* text : {"256", "0MiB", "99999GiB", "MiB"})
        EXPECT_EQ(parse_bytes(text), std::nullopt) << text;
}

TEST(Units, SubtractingBytesStopsAtZero) {
    EXPECT_EQ(mib(1) - mib(2), Bytes());
}

}  // namespace
}  // namespace grader
