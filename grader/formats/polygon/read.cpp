#include "formats/polygon/read.h"

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>

#include "os/error.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using problem::Problem;
using problem::Source;
using problem::Subtask;
using Node = pugi::xml_node;

constexpr Bytes largest_document = mib(16);

std::string text_of(const Node& node, const char* attribute) {
    return node.attribute(attribute).value();
}

std::string language_code(const std::string& name) {
    static const std::map<std::string, std::string> codes{
        {"english", "en"},  {"russian", "ru"}, {"armenian", "hy"},   {"ukrainian", "uk"},
        {"chinese", "zh"},  {"spanish", "es"}, {"portuguese", "pt"}, {"french", "fr"},
        {"german", "de"},   {"italian", "it"}, {"polish", "pl"},     {"korean", "ko"},
        {"japanese", "ja"}, {"kazakh", "kk"},  {"vietnamese", "vi"}};
    return codes.contains(name) ? codes.at(name) : name;
}

/// Empty where the extension tells.
std::string language_of_type(const std::string& type) {
    if (type == "python.2" || type.starts_with("python.pypy2")) return "python2";
    if (type.starts_with("python.pypy")) return "pypy";
    if (type.starts_with("cpp.")) return "cpp";
    return type.starts_with("pas.") ? "pascal" : "";
}

std::vector<Verdict> verdicts_of_tag(const std::string& tag) {
    using enum Verdict;
    static const std::map<std::string, std::vector<Verdict>> tags{
        {"main", {AC}},
        {"accepted", {AC}},
        {"rejected", {PARTIAL, WA, TLE, MLE, OLE, RE}},
        {"wrong-answer", {PARTIAL, WA}},
        {"presentation-error", {WA}},
        {"time-limit-exceeded", {TLE}},
        {"memory-limit-exceeded", {MLE}},
        {"time-limit-exceeded-or-accepted", {AC, TLE}},
        {"time-limit-exceeded-or-memory-limit-exceeded", {TLE, MLE}}};
    return tags.contains(tag) ? tags.at(tag) : std::vector<Verdict>();
}

/// One <test>, and what it came to be in the problem.
struct ListedTest {
    Node node;
    std::size_t number = 0;
    std::string group;
    double points = 0;
    bool is_sample = false;
    problem::TestIndex index = 0;
};

class PolygonReader {
public:
    explicit PolygonReader(Import& import)
        : import_(import),
          problem_(import.problem()),
          file_(import.path("problem.xml")),
          text_(os::read_text(file_, largest_document)) {}

    void read() {
        parse();
        problem_.format = "polygon";
        const Node judging = child(top_, "judging");
        if (judging.attribute("run-count").as_int(1) != 1)
            refuse(origin(judging), "a problem that runs a submission twice (run-count)");
        read_texts();
        read_programs(top_.child("assets"));
        read_linked_files();
        if (!problem_.interactor) {
            problem_.input_file = stream_name(judging, "input-file");
            problem_.output_file = stream_name(judging, "output-file");
        }
        choose_testset(judging);
        problem_.limits.time =
            std::chrono::milliseconds(whole_number(child(testset_, "time-limit"), 86'400'000));
        problem_.limits.memory = Bytes(whole_number(child(testset_, "memory-limit"), gib(1024).count()));
        list_tests();
        add_tests();
        add_subtasks();
    }

private:
    [[nodiscard]] int line_at(std::ptrdiff_t offset) const {
        const std::ptrdiff_t end = std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(text_));
        return 1 + static_cast<int>(std::count(text_.begin(), text_.begin() + end, '\n'));
    }

    [[nodiscard]] problem::Origin origin(const Node& node) const {
        return {file_, line_at(node.offset_debug())};
    }

    [[noreturn]] void fail(const Node& node, const std::string& cause,
                           const std::string& fix = "download the package from Polygon again") const {
        throw InputError(file_, origin(node).line, cause, fix);
    }

    void parse() {
        const pugi::xml_parse_result result = document_.load_buffer(
            text_.data(), text_.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
        if (!result) {
            throw InputError(file_, line_at(result.offset),
                             std::string("this is not valid XML: ") + result.description(),
                             "check the tags and quotes at or above this line");
        }
        for (const Node& node : document_.children()) {
            if (node.type() == pugi::node_doctype && contains(node.value(), "<!ENTITY"))
                refuse(origin(node), "defining XML entities",
                       "remove the DOCTYPE, and write their text in place");
        }
        top_ = child(document_, "problem");
    }

    [[nodiscard]] Node child(const Node& parent, const char* name) const {
        const Node node = parent.child(name);
        if (node.empty()) fail(parent, fmt::format("the element <{}> is missing", name));
        return node;
    }

    [[nodiscard]] std::uint64_t whole_number(const Node& node, std::uint64_t most) const {
        const std::optional<std::int64_t> value = os::parse_integer(os::trim(node.child_value()));
        if (!value || *value < 1 || static_cast<std::uint64_t>(*value) > most)
            fail(node, fmt::format("<{}> must be a whole number from 1 to {}", node.name(), most),
                 "correct it");
        return static_cast<std::uint64_t>(*value);
    }

    [[nodiscard]] double points_of(const Node& node) const {
        const std::optional<double> points = os::parse_real(node.attribute("points").as_string("0"));
        if (!points || *points < 0 || *points > 1e9)
            fail(node, "points must lie between 0 and 1000000000", "correct them");
        return *points;
    }

    [[nodiscard]] std::string stream_name(const Node& judging, const char* attribute) const {
        const std::string name = text_of(judging, attribute);
        if (name.find_first_of("/\\") != std::string::npos || name == "." || name == "..")
            fail(judging, fmt::format("'{}' must be a plain file name", attribute),
                 "write it like input.txt");
        return name == "stdin" || name == "stdout" ? "" : name;
    }

    void read_texts() {
        for (const Node& name : top_.child("names").children("name"))
            problem_.names[language_code(text_of(name, "language"))] = text_of(name, "value");
        if (problem_.names.empty() && !top_.attribute("short-name").empty())
            problem_.names["en"] = text_of(top_, "short-name");
        for (const std::string type : {"application/pdf", "application/x-tex", "text/html"}) {
            for (const Node& statement : top_.child("statements").children("statement")) {
                const fs::path path = import_.path(text_of(statement, "path"), origin(statement));
                if (text_of(statement, "type") == type && fs::is_regular_file(path))
                    problem_.statements.try_emplace(language_code(text_of(statement, "language")), path);
            }
        }
    }

    [[nodiscard]] Source source_of(const Node& owner) const {
        const Node node = child(owner, "source");
        Source source = import_.source(text_of(node, "path"), origin(node));
        source.language = language_of_type(text_of(node, "type"));
        // Polygon builds every program beside the resources, wherever the package keeps them.
        for (const Node& resource : top_.child("files").child("resources").children("file")) {
            const fs::path path = import_.path(text_of(resource, "path"), origin(resource));
            const bool is_library =
                path.extension() == ".h" || path.extension() == ".py" || path.extension() == ".pas";
            const std::string name = path.filename();
            if (is_library && fs::is_regular_file(path) &&
                std::ranges::count(source.files, name, &problem::SourceFile::name) == 0 &&
                mentions(source, {path.extension() == ".h" ? name : " " + path.stem().string()})) {
                source.files.push_back({name, path, true});
            }
        }
        return source;
    }

    void read_programs(const Node& assets) {
        if (const Node checker = assets.child("checker")) {
            const std::string type = checker.attribute("type").as_string("testlib");
            if (type != "testlib") refuse(origin(checker), "a checker of type '" + os::excerpt(type) + "'");
            problem_.checker = problem::JuryProgram{source_of(checker)};
        }
        if (const Node interactor = assets.child("interactor")) problem_.interactor = {source_of(interactor)};
        if (const Node scorer = assets.child("scorer")) refuse(origin(scorer), "a scorer program");
        for (const Node& validator : assets.child("validators").children("validator"))
            problem_.validators.push_back({source_of(validator)});
        if (const Node validator = assets.child("validator"))
            problem_.validators.push_back({source_of(validator)});
        for (const Node& solution : assets.child("solutions").children("solution")) {
            const std::string tag = text_of(solution, "tag");
            const std::string path = text_of(solution.child("source"), "path");
            if (tag == "do-not-run") continue;
            if (!fs::exists(import_.path(path, origin(solution)))) {
                import_.note("the solution " + path + " is left out, since the package does not contain it");
                continue;
            }
            problem_.solutions.push_back({.source = source_of(solution),
                                          .reference = tag == "main" && problem_.reference() == nullptr,
                                          .verdicts = verdicts_of_tag(tag)});
        }
    }

    /// Resources that are compiled with every solution.
    void read_linked_files() {
        for (const Node& resource : top_.child("files").child("resources").children("file")) {
            if (resource.child("assets").find_child_by_attribute("asset", "name", "solution").empty())
                continue;
            const Source source = import_.source(text_of(resource, "path"), origin(resource));
            const fs::path& path = source.main_file();
            const std::string types = text_of(resource, "for-types");
            std::string language = types.substr(0, types.find_first_of(".*0123456789"));
            if (language == "pas") language = "pascal";
            if (language.empty())
                refuse(origin(resource), "a file that is added to solutions in every language");
            const auto [main, is_new] =
                problem_.jury_mains.try_emplace(language, problem::JuryMain{.starts_program = false});
            const bool is_header = path.extension() == ".h" || path.extension() == ".hpp";
            main->second.files.push_back({path.filename(), path, is_header});
            if (!is_header &&
                (resource.attribute("main").as_bool() ||
                 mentions({.files = {source.files.front()}}, {" main(", " main (", "__main__"})))
                main->second.starts_program = true;
        }
    }

    void choose_testset(const Node& judging) {
        testset_ = judging.find_child_by_attribute("testset", "name", "tests");
        if (testset_.empty()) testset_ = child(judging, "testset");
        for (const Node& other : judging.children("testset")) {
            if (other != testset_)
                import_.note("the testset '" + os::excerpt(text_of(other, "name")) + "' is left out");
        }
    }

    /// Fills in a pattern such as tests/%02d.
    [[nodiscard]] fs::path test_file(const char* element, std::size_t number) const {
        const Node node = child(testset_, element);
        const std::string pattern(os::trim(node.child_value()));
        const std::size_t start = pattern.find('%');
        const std::size_t end = pattern.find('d', start);
        const auto width = end == std::string::npos
                               ? std::nullopt
                               : os::parse_integer("0" + pattern.substr(start + 1, end - start - 1));
        if (!width || *width > 20)
            fail(node, "the path pattern needs a number in it", "write it like tests/%02d");
        return import_.path(fmt::format("{}{:0{}}{}", pattern.substr(0, start), number,
                                        std::max<std::int64_t>(*width, 1), pattern.substr(end + 1)),
                            testset_origin_);
    }

    void list_tests() {
        testset_origin_ = problem_.samples_origin = origin(testset_);
        const std::size_t count = whole_number(child(testset_, "test-count"), most_tests);
        for (const Node& node : testset_.child("tests").children("test"))
            tests_.push_back({node, tests_.size() + 1, text_of(node, "group"), points_of(node),
                              node.attribute("sample").as_bool()});
        if (!tests_.empty() && tests_.size() != count)
            fail(testset_, fmt::format("<test-count> is {}, but {} tests are listed", count, tests_.size()));
        while (tests_.size() < count) tests_.push_back({.number = tests_.size() + 1});
        for (const ListedTest& test : tests_) group_points_[test.group] += test.points;
        for (const Node& group : testset_.child("groups").children("group")) {
            const std::string name = text_of(group, "name");
            groups_[name] = group;
            if (group_points_.contains(name) && group_points_[name] == 0 && is_complete(name))
                group_points_[name] = points_of(group);
        }
        has_points_ = std::ranges::any_of(group_points_, [](const auto& group) { return group.second > 0; });
    }

    [[nodiscard]] bool is_complete(const std::string& group) const {
        if (!groups_.contains(group)) return false;
        const std::string policy = groups_.at(group).attribute("points-policy").as_string("each-test");
        if (policy != "complete-group" && policy != "each-test")
            refuse(origin(groups_.at(group)), "the points policy '" + os::excerpt(policy) + "'");
        return policy == "complete-group";
    }

    [[nodiscard]] bool jury_mentions(const std::vector<std::string>& words) const {
        const auto* checker = std::get_if<problem::JuryProgram>(&problem_.checker);
        return (checker != nullptr && mentions(checker->source, words, "testlib.h")) ||
               (problem_.interactor && mentions(problem_.interactor->source, words, "testlib.h"));
    }

    /// What quitp gives for a perfect output.
    [[nodiscard]] double full_points(const ListedTest& test) const {
        if (top_.child("judging").attribute("treat-points-from-checker-as-percent").as_bool()) return 100;
        if (test.points > 0) return test.points;
        return is_complete(test.group) && group_points_.at(test.group) > 0 ? group_points_.at(test.group) : 1;
    }

    void add_tests() {
        const bool gives_points = jury_mentions({"quitp", "points"});
        const bool asks_for_group = jury_mentions({".group()", ".testset()"});
        for (const bool wants_samples : {true, false}) {
            for (ListedTest& listed : tests_) {
                if (listed.is_sample != wants_samples) continue;
                const fs::path input = test_file("input-path-pattern", listed.number);
                problem::Test test{
                    .name = (listed.group.empty() ? "tests" : listed.group) + "/" + input.filename().string(),
                    .input = import_.with_unix_newlines(input, false),
                    .answer =
                        import_.with_unix_newlines(test_file("answer-path-pattern", listed.number), false)};
                if (gives_points) test.full_points = full_points(listed);
                if (asks_for_group) test.checker_arguments = group_arguments(listed.group);
                if (group_points_[listed.group] > 0 && !is_complete(listed.group))
                    test.weight = listed.points;
                const bool lacks_input = !fs::exists(test.input);
                const bool lacks_answer = !fs::exists(test.answer);
                listed.index = import_.add_test(std::move(test), listed.group);
                if (listed.is_sample && std::ranges::count(problem_.samples, listed.index) == 0)
                    problem_.samples.push_back(listed.index);
                if (lacks_input && !listed.node.attribute("cmd").empty()) add_recipe(listed);
                if (lacks_answer) problem_.pending.answers.push_back(listed.index);
            }
        }
    }

    void add_recipe(const ListedTest& test) {
        const std::string command = text_of(test.node, "cmd");
        std::vector<std::string> words = os::split(command);
        if (words.empty() || command.find_first_of("\"'<>|") != std::string::npos)
            refuse(origin(test.node), "a generator command with quotes or redirection",
                   "use the full Linux package, which contains the tests");
        const std::string name = words.front();
        words.erase(words.begin());
        if (!generators_.contains(name)) {
            const Node executable =
                top_.child("files").child("executables").find_child([&](const Node& node) {
                    const fs::path path = text_of(node.child("source"), "path");
                    return path.stem() == name || path.filename() == name;
                });
            if (executable.empty())
                fail(test.node, "the generator '" + os::excerpt(name) + "' is not among the executables");
            generators_[name] = source_of(executable);
        }
        const std::string file = text_of(test.node, "from-file");
        if (!file.empty()) static_cast<void>(stream_name(test.node, "from-file"));
        problem_.pending.inputs.push_back({test.index, generators_[name], std::move(words), file});
    }

    [[nodiscard]] std::vector<std::string> group_arguments(const std::string& group) const {
        std::vector<std::string> arguments{"--testset", text_of(testset_, "name")};
        if (!group.empty()) arguments.insert(arguments.end(), {"--group", group});
        return arguments;
    }

    /// The group that holds the samples and nothing else, and is worth nothing, is no subtask.
    [[nodiscard]] std::optional<std::string> group_of_samples() const {
        const auto sample = std::ranges::find_if(tests_, &ListedTest::is_sample);
        if (sample == tests_.end() || group_points_.size() == 1 || group_points_.at(sample->group) > 0)
            return std::nullopt;
        const bool is_exact = std::ranges::all_of(
            tests_, [&](const ListedTest& test) { return test.is_sample == (test.group == sample->group); });
        return is_exact ? std::optional(sample->group) : std::nullopt;
    }

    void add_subtasks() {
        const std::optional<std::string> samples = group_of_samples();
        const auto subtask_name = [&](const std::string& group) {
            if (group == samples) return std::string(problem::samples_name);
            return group.empty() ? "tests" : group;
        };
        Prerequisites prerequisites;
        for (const ListedTest& test : tests_) {
            if (test.is_sample) problem_.sample_validator_arguments = group_arguments(test.group);
            if (test.group == samples) continue;
            const std::string name = subtask_name(test.group);
            auto subtask = std::ranges::find(problem_.subtasks, name, &Subtask::name);
            if (subtask == problem_.subtasks.end()) {
                const double points = group_points_[test.group];
                subtask = problem_.subtasks.insert(
                    subtask,
                    {.name = name,
                     .points = points,
                     .scoring = points == 0 || is_complete(test.group) ? problem::Scoring::min
                                                                       : problem::Scoring::sum,
                     .validator_arguments = group_arguments(test.group),
                     .origin = groups_.contains(test.group) ? origin(groups_[test.group]) : testset_origin_});
            }
            subtask->own_tests.push_back(test.index);
        }
        for (const auto& [name, group] : groups_) {
            for (const Node& dependency : group.child("dependencies").children("dependency"))
                prerequisites[subtask_name(name)].push_back(subtask_name(text_of(dependency, "group")));
        }
        if (!has_points_) pay_for_passing_all(prerequisites);
        apply_prerequisites(problem_, prerequisites, false);
    }

    void pay_for_passing_all(Prerequisites& prerequisites) {
        if (problem_.subtasks.size() > 1)
            problem_.subtasks.push_back({.name = "all tests", .origin = testset_origin_});
        Subtask& all = problem_.subtasks.back();
        all.points = pass_fail_points;
        if (group_of_samples()) prerequisites[all.name].emplace_back(problem::samples_name);
        for (const Subtask& subtask : problem_.subtasks) {
            if (&subtask != &all) prerequisites[all.name].push_back(subtask.name);
        }
    }

    Import& import_;
    Problem& problem_;
    fs::path file_;
    std::string text_;
    pugi::xml_document document_;
    Node top_;
    Node testset_;
    problem::Origin testset_origin_;
    std::vector<ListedTest> tests_;
    std::map<std::string, Node> groups_;
    std::map<std::string, double> group_points_;
    std::map<std::string, Source> generators_;
    bool has_points_ = false;
};

}  // namespace

void read_polygon(Import& import) {
    PolygonReader(import).read();
}

}  // namespace grader::formats
