// Names the parts of problem.xml that the reader does not use.

#include <algorithm>

#include "formats/polygon/read_document.h"
#include "os/text.h"

namespace grader::formats::polygon {
namespace {

/// By element: the children that are read, with * where they may repeat, and the @attributes.
const std::map<std::string, std::string>& used_parts() {
    static const std::map<std::string, std::string> parts{
        {"problem", "@short-name names statements tutorials judging files assets tags"},
        {"names", "name*"},
        {"name", "@language @value"},
        {"statements", "statement*"},
        {"statement", "@language @path @type"},
        {"tutorials", "tutorial*"},
        {"tutorial", "@language @path @type"},
        {"tags", "tag*"},
        {"tag", "@value"},
        {"judging", "@input-file @output-file @run-count @treat-points-from-checker-as-percent testset*"},
        {"testset",
         "@name time-limit memory-limit test-count input-path-pattern output-path-pattern "
         "answer-path-pattern "
         "tests groups"},
        {"tests", "test*"},
        {"test", "@method @cmd @from-file @group @points @sample @verdict"},
        {"groups", "group*"},
        {"group", "@name @points @points-policy dependencies"},
        {"dependencies", "dependency*"},
        {"dependency", "@group"},
        {"files", "resources attachments executables"},
        {"resources", "file*"},
        {"attachments", "file*"},
        {"file", "@path @type @for-types @main assets"},
        {"executables", "executable*"},
        {"executable", "source"},
        {"assets", "checker interactor validator validators solutions asset*"},
        {"asset", "@name"},
        {"checker", "@type source testset"},
        {"interactor", "source"},
        {"validators", "validator*"},
        {"validator", "source testset"},
        {"solutions", "solution*"},
        {"solution", "@tag source"},
        {"source", "@path @type"}};
    return parts;
}

class UnusedParts {
public:
    explicit UnusedParts(const Document& document) : document_(document) { visit(document.top()); }

    [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

private:
    void visit(const Node& element) {
        const auto found = used_parts().find(element.name());
        std::vector<std::string> expected = os::split(found != used_parts().end() ? found->second : "");
        for (const pugi::xml_attribute& attribute : element.attributes()) {
            if (std::erase(expected, std::string("@") + attribute.name()) == 0)
                add(attribute.name(), element);
        }
        for (const Node& child : element.children()) {
            if (child.type() != pugi::node_element) continue;
            const std::string name = child.name();
            if (std::ranges::count(expected, name + "*") > 0 || std::erase(expected, name) > 0) {
                visit(child);
            } else {
                add((child.previous_sibling(child.name()).empty() ? "<" : "another <") + name + ">", child);
            }
        }
    }

    void add(const std::string& name, const Node& place) {
        if (seen_.size() < 1000 && seen_.insert(name).second)
            names_.push_back(os::excerpt(name) + " (line " + std::to_string(document_.origin(place).line) +
                             ")");
    }

    const Document& document_;
    std::set<std::string> seen_;
    std::vector<std::string> names_;
};

}  // namespace

void note_unused_parts(Import& import, const Document& document) {
    const UnusedParts unused(document);
    if (!unused.names().empty())
        import.note("parts of problem.xml that have no effect here: " + some_of(unused.names(), 50));
}

}  // namespace grader::formats::polygon
