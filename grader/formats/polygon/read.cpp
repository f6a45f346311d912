#include "formats/polygon/read.h"

#include "formats/language_names.h"
#include "formats/polygon/read_document.h"
#include "os/text.h"

namespace grader::formats {
namespace {

using polygon::Node;
using polygon::text_of;
using problem::Problem;
using problem::Source;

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

class PolygonReader {
public:
    explicit PolygonReader(Import& import) : import_(import), problem_(import.problem()), document_(import) {}

    void read() {
        problem_.format = "polygon";
        const Node judging = document_.child(document_.top(), "judging");
        if (judging.attribute("run-count").as_int(1) != 1 ||
            !document_.top().child("tags").find_child_by_attribute("value", "run-twice").empty())
            refuse(document_.origin(judging), "a problem that runs a submission twice (run-count)");
        read_texts();
        read_programs(document_.top().child("assets"));
        read_linked_files();
        if (!import_.parts().interactor) {
            import_.parts().files.input = document_.stream_name(judging, "input-file");
            import_.parts().files.output = document_.stream_name(judging, "output-file");
        }
        polygon::read_testset(import_, document_);
    }

private:
    void read_texts() {
        for (const Node& name : document_.top().child("names").children("name"))
            problem_.names[language_code(text_of(name, "language"))] = text_of(name, "value");
        if (problem_.names.empty() && !document_.top().attribute("short-name").empty())
            problem_.names["en"] = text_of(document_.top(), "short-name");
        for (const std::string type : {"application/pdf", "application/x-tex", "text/html"}) {
            for (const Node& statement : document_.top().child("statements").children("statement")) {
                const fs::path path = import_.path(text_of(statement, "path"), document_.origin(statement));
                if (text_of(statement, "type") == type && fs::is_regular_file(path))
                    problem_.statements.try_emplace(language_code(text_of(statement, "language")), path);
            }
        }
    }

    void read_programs(const Node& assets) {
        if (const Node checker = assets.child("checker")) {
            const std::string type = checker.attribute("type").as_string("testlib");
            if (type != "testlib")
                refuse(document_.origin(checker), "a checker of type '" + os::excerpt(type) + "'");
            import_.parts().checker = problem::JuryProgram{document_.source_of(checker)};
        }
        if (const Node interactor = assets.child("interactor"))
            import_.parts().interactor = {document_.source_of(interactor)};
        if (const Node scorer = assets.child("scorer")) refuse(document_.origin(scorer), "a scorer program");
        for (const Node& validator : assets.child("validators").children("validator"))
            problem_.validators.push_back({{document_.source_of(validator)}});
        if (const Node validator = assets.child("validator"))
            problem_.validators.push_back({{document_.source_of(validator)}});
        for (const Node& solution : assets.child("solutions").children("solution")) {
            const std::string tag = text_of(solution, "tag");
            const std::string path = text_of(solution.child("source"), "path");
            if (tag == "do-not-run") continue;
            if (!fs::exists(import_.path(path, document_.origin(solution)))) {
                import_.note("the solution " + path + " is left out, since the package does not contain it");
                continue;
            }
            problem_.solutions.push_back({.source = document_.source_of(solution),
                                          .reference = tag == "main" && problem_.reference() == nullptr,
                                          .verdicts = verdicts_of_tag(tag)});
        }
    }

    /// Resources that are compiled with every solution.
    void read_linked_files() {
        for (const Node& resource : document_.top().child("files").child("resources").children("file")) {
            if (resource.child("assets").find_child_by_attribute("asset", "name", "solution").empty())
                continue;
            const Source source = import_.source(text_of(resource, "path"), document_.origin(resource));
            const fs::path& path = source.main_file();
            const std::string types = text_of(resource, "for-types");
            std::string language = types.substr(0, types.find_first_of(".*0123456789"));
            if (language == "pas") language = "pascal";
            if (language.empty())
                refuse(document_.origin(resource), "a file that is added to solutions in every language");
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

    Import& import_;
    Problem& problem_;
    polygon::Document document_;
};

}  // namespace

void read_polygon(Import& import) {
    PolygonReader(import).read();
    import.assemble_task();
}

}  // namespace grader::formats
