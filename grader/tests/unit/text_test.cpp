#include "os/text.h"

#include "judge/toolchain/placeholders.h"
#include "os/process.h"
#include "problem/yaml.h"
#include "support/property.h"

namespace grader {
namespace {

using namespace std::string_literals;
using ::testing::ElementsAre;
using testing::for_all;
using testing::Random;

TEST(Text, DecodesFilesAsEditorsSaveThem) {
    const std::string clean = "aԼ😀\nb\n";
    EXPECT_EQ(os::decode_text("\xEF\xBB\xBF"
                              "aԼ😀\r\nb\r\n"),
              clean);
    EXPECT_EQ(os::decode_text("aԼ😀\rb\r"), clean);
    EXPECT_EQ(os::decode_text("\xFF\xFE"
                              "a\0\x3C\x05\x3D\xD8\x00\xDE\r\0\n\0b\0\n\0"s),
              clean);
    EXPECT_EQ(os::decode_text("\xFE\xFF\0a\x05\x3C\xD8\x3D\xDE\x00\0\n\0b\0\n"s), clean);
    EXPECT_EQ(os::decode_text("a\0b\0"s), "ab");
    EXPECT_EQ(os::decode_text("caf\xE9"), "caf\xE9");
}

TEST(Text, PrintableTextIsValidAndInertForAnyBytes) {
    for_all([](Random& random) {
        const std::string shown = os::printable(random.bytes(40));
        RC_ASSERT(os::is_utf8(shown));
        RC_ASSERT(std::ranges::none_of(
            shown, [](char byte) { return byte >= 0 && byte < ' ' && byte != '\n' && byte != '\t'; }));
        RC_ASSERT(os::printable(shown) == shown);
    });
    EXPECT_EQ(os::printable("Լապտեր\r\x1b\xc2\x9b"), "Լապտեր\\r\\x1b\\xc2\\x9b");
    EXPECT_EQ(os::excerpt("Լապտեր", 3), "Լա...");
}

TEST(Text, ArgumentsReachCommandsAndShellsUnchanged) {
    for (const std::string word : {"", "a b", "\"quoted\"", "it's", "$(false)", "*", "back\\slash"}) {
        EXPECT_EQ(os::run_command({{"printf", "%s", word}}).output, word);
        EXPECT_EQ(os::run_command({{"sh", "-c", "printf %s " + os::shell_quote(word)}}).output, word);
    }
}

TEST(Yaml, AnyTextGivesAValueOrAnInputError) {
    for_all([](Random& random) {
        try {
            RC_ASSERT(problem::Yaml::parse(random.text("ab:-[]{},&*!|>'\"#? \n\t<%", 30), "f").line() == 1);
        } catch (const InputError& error) {
            RC_ASSERT(error.diagnostics().at(0).line >= 1);
        }
    });
}

TEST(Yaml, QuotedTextIsReadBackExactly) {
    for_all([](Random& random) {
        const std::string text = random.text("a: #\"'\\\n\t{}-", 12) + "Լ";
        RC_ASSERT(problem::Yaml::parse("key: " + problem::yaml_quote(text), "f").at("key").text() == text);
    });
}

TEST(Yaml, AliasesThatGrowWithoutBoundAreRefused) {
    std::string text = "a0: &a0 [x, x]\n";
    for (int level = 1; level < 50; ++level) {
        const std::string previous = "*a" + std::to_string(level - 1);
        text += "a" + std::to_string(level) + ": &a" + std::to_string(level) + " [" + previous + ", " +
                previous + "]\n";
    }
    EXPECT_THROW(problem::Yaml::parse(text, "f"), InputError);
    EXPECT_THROW(problem::Yaml::parse("&a [*a]", "f"), InputError);
}

TEST(Placeholders, ValuesAreNeverExpandedAgain) {
    const judge::Placeholders values{{"a", {"{b}"}}, {"b", {"1", "2"}}, {"none", {}}};
    EXPECT_THAT(judge::expand({"{a}", "{b}", "{none}", "-x{b}{a}", "{other}"}, values),
                ElementsAre("{b}", "1", "2", "-x1{b}", "{other}"));
}

TEST(Text, AFinalCtrlZIsDropped) {
    EXPECT_EQ(os::decode_text("a\r\n\x1A"), "a\n");
    EXPECT_EQ(os::decode_text("a\x1A\x1A\r\n"), "a");
    EXPECT_EQ(os::decode_text("a\x1A z"), "a\x1A z");
}

}  // namespace
}  // namespace grader
