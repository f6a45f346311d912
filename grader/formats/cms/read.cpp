#include "formats/cms/read.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "formats/language_names.h"
#include "formats/package_path.h"
#include "formats/pattern.h"
#include "os/file.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using problem::Problem;
using problem::Source;
using problem::Yaml;

const std::map<std::string, std::string> languages_by_extension{
    {".c", "c"},       {".cpp", "cpp"}, {".pas", "pascal"}, {".java", "java"},
    {".py", "python"}, {".rs", "rust"}, {".go", "go"}};

/// A subtask, with its tests by their numbers in CMS.
struct Group {
    double points = 0;
    std::vector<std::size_t> numbers;
};

std::string codename(std::size_t number) {
    return fmt::format("{:03}", number);
}

/// CMS gives each side two named pipes, and tasks differ in which they read. A stub shows it where it opens
/// them.
std::set<problem::Pipes> pipe_orders_in(const std::string& stub) {
    std::set<problem::Pipes> orders;
    for (const std::string& statement : os::split(stub, ";")) {
        const auto has = [&](std::initializer_list<std::string_view> marks) {
            return std::ranges::any_of(marks,
                                       [&](std::string_view mark) { return contains(statement, mark); });
        };
        const bool is_first = has({"argv[1]"});
        const bool reads = has({R"("r")", R"("rb")", "ifstream", "O_RDONLY"});
        const bool writes = has({R"("w")", R"("wb")", R"("a")", "ofstream", "O_WRONLY"});
        if (is_first == has({"argv[2]"}) || reads == writes) continue;
        orders.insert(is_first == reads ? problem::Pipes::named : problem::Pipes::named_writing_first);
    }
    return orders;
}

class CmsReader {
public:
    explicit CmsReader(Import& import)
        : import_(import), problem_(import.problem()), task_(import.yaml("task.yaml")) {}

    void read() {
        problem_.format = "cms";
        refuse_other_task_types();
        name_ = task_.text_or("name", task_.text_or("nome_breve", import_.root().filename().string()));
        const std::string language = task_.text_or("primary_language", "it");
        problem_.names[language] = task_.text_or("title", task_.text_or("nome", name_));
        const fs::path statement = import_.first_of({"statement/statement.pdf", "testo/testo.pdf"});
        if (!statement.empty()) problem_.statements[language] = statement;
        for (const fs::path& file : import_.entries("statement")) {
            const std::string code = language_code(file.stem());
            if (file.extension() == ".pdf" && code != file.stem())
                problem_.statements[code] = import_.path(file);
        }
        problem_.limits.time = seconds_in(required("time_limit", "timeout"));
        problem_.limits.memory = mebibytes_in(required("memory_limit", "memlimit"));
        read_judging();
        read_solutions();
        if (task_.find("score_type") != nullptr && task_.find("score_type_parameters") != nullptr &&
            task_.find("n_input") != nullptr) {
            read_score_parameters();
        } else {
            read_gen();
        }
        add_subtasks();
    }

private:
    [[nodiscard]] const Yaml& required(const char* key, const char* old_key) const {
        return task_.at(task_.find(key) == nullptr && task_.find(old_key) != nullptr ? old_key : key);
    }

    /// Without a value the key means a standard stream, just as with an empty one.
    [[nodiscard]] std::string file_name(const char* key, const char* fallback) const {
        if (std::ranges::count(task_.entries(), key, &Yaml::key) == 0) return fallback;
        std::string name = task_.text_or(key);
        if (contains(name, "/") || name == "." || name == "..")
            task_.at(key).fail(fmt::format("'{}' must be a plain file name", key), "write it like input.txt");
        return name;
    }

    void refuse_other_task_types() const {
        if (const Yaml* flag = task_.find("output_only"); flag != nullptr && flag->boolean())
            refuse(origin_of(*flag), "an output-only task");
        for (const char* key : {"output_only_testcases", "output_optional_testcases"}) {
            if (!task_.text_or(key).empty())
                refuse(origin_of(task_.at(key)), "a task that takes outputs as well as programs");
        }
        const fs::path controller = import_.first_of({"check/controller", "check/controller.cpp"});
        if (!controller.empty()) refuse({controller}, "an Interactive task with a controller");
    }

    /// CMS runs a prebuilt program. Its source serves any processor, and other formats too.
    [[nodiscard]] std::optional<problem::JuryProgram> jury_program(const std::string& name,
                                                                   const std::string& old_name) const {
        const fs::path binary = import_.first_of({name, old_name});
        fs::path path;
        for (const auto& [extension, language] : languages_by_extension) {
            if (path.empty()) path = import_.first_of({name + extension, old_name + extension});
        }
        if (path.empty() && binary.empty()) return std::nullopt;
        Source source = import_.source(path.empty() ? binary : path);
        // CMS supplies a testlib of its own, which speaks its protocol.
        const bool lacks_testlib =
            source.files.size() == 1 && mentions(source, {"\"testlib.h\"", "<testlib.h>"});
        if (!binary.empty() && (path.empty() || lacks_testlib)) {
            source = import_.source(binary);
            source.language = "binary";
        }
        return problem::JuryProgram{.source = std::move(source), .protocol = problem::Protocol::cms};
    }

    void read_judging() {
        import_.parts().interactor = jury_program("check/manager", "cor/manager");
        if (import_.parts().interactor) return read_communication();
        import_.parts().files.input = file_name("infile", "input.txt");
        import_.parts().files.output = file_name("outfile", "output.txt");
        import_.parts().checker = problem::Comparer{.layout = problem::Comparer::Layout::lines};
        if (const auto checker = jury_program("check/checker", "cor/correttore"))
            import_.parts().checker = *checker;
    }

    void read_communication() {
        std::vector<fs::path> stubs = import_.entries("sol");
        std::erase_if(stubs, [](const fs::path& file) { return file.stem() != "stub"; });
        if (task_.text_or("num_processes", "1") != "1")
            refuse(origin_of(task_.at("num_processes")), "a Communication task with several processes");
        const Yaml* user_io = task_.find("user_io");
        if (user_io != nullptr ? user_io->choice({"std_io", "fifo_io"}) == 0 : stubs.empty()) return;
        std::set<problem::Pipes> orders;
        for (const fs::path& stub : stubs) orders.merge(pipe_orders_in(os::read_text(import_.path(stub))));
        if (orders.size() != 1) {
            refuse(
                origin_of(task_),
                "a Communication task whose stubs do not show which of their named pipes (fifo_io) they read",
                "in a C or C++ stub, open argv[1] and argv[2] in statements that name the mode");
        }
        import_.parts().pipes = *orders.begin();
    }

    void read_grader(const fs::path& grader, const std::string& language) {
        if (name_.empty() || contains(name_, "/"))
            task_.fail("the task's name must be a plain file name", "remove the slashes");
        problem::JuryMain main{.files = {{grader.filename(), import_.source(grader).main_file()}},
                               .submission_name = name_ + grader.extension().string()};
        for (const fs::path& file : import_.entries("sol")) {
            const bool is_header = language == "pascal"
                                       ? file.string().ends_with("lib.pas")
                                       : file.extension() == ".h" && language.starts_with('c');
            if (is_header) main.files.push_back({file.filename(), import_.source(file).main_file(), true});
        }
        problem_.jury_mains[language] = std::move(main);
    }

    void read_solutions() {
        for (const fs::path& file : import_.entries("sol")) {
            const std::string stem = file.stem();
            const std::string extension = file.extension();
            const bool is_source =
                languages_by_extension.contains(extension) || extension == ".cc" || extension == ".php";
            if (!is_source || stem == (import_.parts().interactor ? "grader" : "stub") ||
                stem.starts_with("template") || file.string().ends_with("lib.pas"))
                continue;
            if (stem == "grader" || stem == "stub") {
                if (languages_by_extension.contains(extension))
                    read_grader(file, languages_by_extension.at(extension));
                continue;
            }
            problem::Solution solution{.source = import_.source(file)};
            if (stem == "solution" || stem == "soluzione") {
                solution.verdicts = {Verdict::AC};
                solution.reference = problem_.reference() == nullptr && extension != ".php";
            }
            problem_.solutions.push_back(std::move(solution));
        }
    }

    [[nodiscard]] static std::size_t count_in(const Yaml& value) {
        if (value.integer() < 1 || static_cast<std::size_t>(value.integer()) > most_tests)
            value.fail(fmt::format("a number of tests must lie between 1 and {}", most_tests), "correct it");
        return static_cast<std::size_t>(value.integer());
    }

    void score_by_sum(double points) {
        scoring_ = problem::Scoring::sum;
        groups_ = {{.points = points, .numbers = std::vector<std::size_t>(count_)}};
        std::iota(groups_.front().numbers.begin(), groups_.front().numbers.end(), 0);
    }

    /// By a list of names, or by a regular expression.
    [[nodiscard]] std::vector<std::size_t> tests_named(const Yaml& selector) const {
        std::vector<std::size_t> numbers;
        const std::vector<std::string> texts = selector.texts();
        const std::set<std::string> names(texts.begin(), texts.end());
        const std::optional<Pattern> pattern =
            selector.is_list() ? std::nullopt : std::optional(Pattern(selector.text(), selector));
        for (std::size_t number = 0; number < count_; ++number) {
            if (pattern ? pattern->match(codename(number)).has_value() : names.contains(codename(number)))
                numbers.push_back(number);
        }
        if (numbers.empty() || (!pattern && numbers.size() < names.size()))
            selector.fail("this does not name existing tests", "tests are named 000, 001 and so on");
        return numbers;
    }

    void read_score_parameters() {
        count_ = count_in(task_.at("n_input"));
        const Yaml& type = task_.at("score_type");
        const Yaml& parameters = task_.at("score_type_parameters");
        if (type.text() == "Sum") return score_by_sum(points_in(parameters) * static_cast<double>(count_));
        if (type.text() != "GroupMin" && type.text() != "GroupMul")
            refuse(origin_of(type), "the score type '" + os::excerpt(type.text()) + "'");
        multiplies_ = type.text() == "GroupMul";
        if (parameters.items().empty() || parameters.items().size() > most_subtasks)
            parameters.fail(fmt::format("there must be 1 to {} subtasks", most_subtasks),
                            "write them like [[40, 3], [60, 5]]");
        // A quoted "007" is a pattern, and no count starts with a zero.
        const bool are_counts = std::ranges::all_of(parameters.items(), [](const Yaml& pair) {
            if (pair.items().size() < 2)
                pair.fail("a subtask needs its points and its tests", "write it like [40, 3]");
            const Yaml& selector = pair.items()[1];
            return selector.is_scalar() && os::parse_integer(selector.text()) &&
                   !selector.text().starts_with('0');
        });
        std::size_t next = 0;
        for (const Yaml& pair : parameters.items()) {
            Group& group = groups_.emplace_back(Group{.points = points_in(pair.items()[0])});
            if (!are_counts) group.numbers = tests_named(pair.items()[1]);
            for (std::size_t left = are_counts ? count_in(pair.items()[1]) : 0; left > 0; --left)
                group.numbers.push_back(next++);
            if (next > count_)
                pair.fail("the subtasks have more tests than 'n_input'", "correct one of them");
        }
    }

    void read_gen_line(const std::string& line, const problem::Origin& origin) {
        const std::size_t hash = line.find('#');
        const std::string comment(
            hash == std::string::npos ? "" : os::trim(std::string_view(line).substr(hash + 1)));
        if (comment.starts_with("ST:")) {
            const std::optional<double> points = os::parse_real(os::trim(comment.substr(3)));
            if (!points || *points < 0 || *points > 1e9 || (groups_.empty() && count_ > 0)) {
                throw InputError(origin.file, origin.line,
                                 "'#ST:' needs points, and no test may come before the first one",
                                 "write a line like '#ST: 20' above each subtask's tests");
            }
            groups_.push_back({.points = *points});
        } else if (comment.starts_with("STDEP:")) {
            import_.note("'#STDEP:' in gen/GEN is ignored, as it is by CMS");
        } else if (!os::trim(line.substr(0, hash)).empty() || comment.starts_with("COPY:")) {
            if (!groups_.empty()) groups_.back().numbers.push_back(count_);
            ++count_;
        }
    }

    void read_gen() {
        const fs::path gen = import_.first_of({"gen/GEN"});
        int number = 0;
        for (const std::string& line : os::lines_of(gen.empty() ? "" : os::read_text(gen)))
            read_gen_line(line, {gen, ++number});
        if (gen.empty() || task_.find("n_input") != nullptr) {
            const Yaml& stated = task_.at("n_input");
            if (!gen.empty() && count_in(stated) != count_)
                stated.fail(fmt::format("'n_input' is {}, but gen/GEN lists {} tests", stated.text(), count_),
                            "correct one of them");
            count_ = count_in(stated);
        }
        const Yaml* total = task_.find("total_value");
        if (groups_.empty()) score_by_sum(total != nullptr ? points_in(*total) : 100);
    }

    /// CMS has no samples, but by custom they are a first subtask that is public and worth nothing.
    [[nodiscard]] bool starts_with_samples() const {
        if (groups_.size() < 2 || groups_.front().points > 0 || groups_.front().numbers.empty()) return false;
        const Yaml* listed = task_.find("public_testcases") != nullptr ? task_.find("public_testcases")
                                                                       : task_.find("risultati");
        const std::vector<std::string> words =
            os::split(listed != nullptr ? os::join(listed->texts(), " ") : "", ", ");
        return std::ranges::all_of(groups_.front().numbers, [&](std::size_t number) {
            return std::ranges::count(words, "all") + std::ranges::count(words, std::to_string(number)) > 0;
        });
    }

    std::vector<problem::TestIndex> add_tests(const Group& group, const std::string& name) {
        std::vector<problem::TestIndex> tests;
        for (const std::size_t number : group.numbers) {
            // Equal tests may have been merged, and the same one must not count twice here.
            if (!indices_.contains(number) || std::ranges::count(tests, indices_[number]) > 0) {
                indices_[number] =
                    import_.add_test({.name = name + "/" + codename(number),
                                      .input = import_.path(fmt::format("input/input{}.txt", number)),
                                      .answer = import_.path(fmt::format("output/output{}.txt", number))},
                                     name);
            }
            tests.push_back(indices_[number]);
        }
        return tests;
    }

    void add_subtasks() {
        problem_.samples_origin = origin_of(task_);
        if (starts_with_samples()) {
            problem_.samples = add_tests(groups_.front(), "sample");
            groups_.erase(groups_.begin());
        }
        for (const Group& group : groups_) {
            const std::string name = scoring_ == problem::Scoring::sum
                                         ? "tests"
                                         : fmt::format("subtask{}", problem_.subtasks.size() + 1);
            problem_.subtasks.push_back({.name = name,
                                         .points = group.points,
                                         .scoring = scoring_,
                                         .own_tests = add_tests(group, name),
                                         .origin = origin_of(task_)});
        }
        apply_prerequisites(problem_, {}, false);
        // Without a checker every outcome is 0 or 1, so the product is the lowest.
        if (!multiplies_ || std::holds_alternative<problem::Comparer>(import_.parts().checker)) return;
        problem_.score_tree = tree_of_subtasks(problem_, "the score type GroupMul");
        problem_.score_tree->matters_only_for_partial_scores = true;
        for (problem::ScoreGroup& group : problem_.score_tree->groups) {
            if (group.subtask) group.fold = problem::ScoreGroup::Fold::product;
        }
    }

    Import& import_;
    Problem& problem_;
    Yaml task_;
    std::string name_;
    std::size_t count_ = 0;
    std::vector<Group> groups_;
    problem::Scoring scoring_ = problem::Scoring::min;
    bool multiplies_ = false;
    std::map<std::size_t, problem::TestIndex> indices_;  ///< By the number in CMS.
};

}  // namespace

void read_cms(Import& import) {
    CmsReader(import).read();
    import.assemble_task();
}

}  // namespace grader::formats
