#include "statement/samples.h"

#include <fmt/core.h>

#include <algorithm>

#include "os/file.h"
#include "os/text.h"

namespace grader::statement {
namespace {

constexpr Bytes largest_shown = kib(16);
constexpr std::size_t widest_in_a_column = 40;
constexpr std::size_t most_lines_kept_together = 35;

std::string shown_text(const fs::path& file, const fs::path& root, std::vector<std::string>& notes) {
    std::string text = os::decode_text(os::read_file(file, largest_shown));
    if (text.ends_with('\x1A')) text.pop_back();
    if (Bytes(fs::file_size(file)) <= largest_shown) return os::printable(text);
    notes.push_back(fmt::format("all but the first {} of the sample {}", to_string(largest_shown),
                                file.lexically_relative(root).string()));
    return os::printable(text) + "…\n";
}

/// Polygon's may differ from the tests, as they do for interactive problems.
std::vector<Sample> polygon_examples(const problem::Problem& problem, const Source& source,
                                     std::vector<std::string>& notes) {
    std::map<std::size_t, Sample> by_position;
    const std::string& text = source.text();
    for (const std::string_view command : {"\\exmp", "\\exmpfile"}) {
        for (std::size_t at = find_command(text, command); at != std::string::npos;
             at = find_command(text, command, at)) {
            at += command.size();
            std::vector<std::string> sides = latex_arguments(text, at, 2);
            if (sides.size() < 2) continue;
            for (std::string& side : sides) {
                if (command == "\\exmp") {
                    side = os::printable(side.substr(side.starts_with('\n') ? 1 : 0));
                } else if (const fs::path file = source.find_file(side, {""}); !file.empty()) {
                    side = shown_text(file, problem.root, notes);
                } else {
                    return {};
                }
            }
            by_position[at] = {sides[0], sides[1]};
        }
    }
    std::vector<Sample> samples;
    for (auto& [position, sample] : by_position) samples.push_back(std::move(sample));
    return samples;
}

/// With a newline before and after each line, and no other space at a line's ends.
std::string trimmed_lines(std::string_view text) {
    std::string lines = "\n";
    for (const std::string& line : os::lines_of(os::trim(text))) lines += std::string(os::trim(line)) + "\n";
    return lines;
}

std::string cell_html(const std::string& text) {
    // Right after <pre>, an empty first line would be lost.
    return "<td><pre><code>" + os::markup_escaped(text) + "</code></pre></td>";
}

std::string sample_html(const Sample& sample, const Words& words) {
    const auto heading = [](const std::string& cells) { return "<tr class=\"heading\">" + cells + "</tr>"; };
    const std::string input = "<th>" + words.input + "</th>";
    const std::string output = "<th>" + words.output + "</th>";
    std::string rows = heading(input + output);
    std::vector<std::string> lines = os::lines_of(sample.input + "\n" + sample.output);
    for (const Turn& turn : sample.turns) {
        rows += turn.starts_pass ? "<tr class=\"pass\">" : "<tr>";
        rows += (turn.is_jurys ? cell_html(turn.text) + "<td></td>" : "<td></td>" + cell_html(turn.text)) +
                "</tr>";
        for (const std::string& line : os::lines_of(turn.text)) lines.push_back(line);
    }
    const auto is_wide = [](const std::string& line) { return line.size() > widest_in_a_column; };
    if (sample.turns.empty() && std::ranges::any_of(lines, is_wide)) {
        rows = heading(input) + "<tr>" + cell_html(sample.input) + "</tr>" + heading(output) + "<tr>" +
               cell_html(sample.output) + "</tr>";
    } else if (sample.turns.empty()) {
        rows += "<tr>" + cell_html(sample.input) + cell_html(sample.output) + "</tr>";
    }
    return fmt::format("<table class=\"sample{}{}\">{}</table>\n",
                       sample.turns.empty() ? "" : " conversation",
                       lines.size() > most_lines_kept_together ? " long" : "", rows);
}

std::string sample_markdown(const Sample& sample, const Words& words) {
    const auto block = [&](bool is_input, const std::string& text) {
        return "\n" + (is_input ? words.input : words.output) + words.colon + "\n\n    " +
               os::join(os::lines_of(text), "\n    ") + "\n";
    };
    if (sample.turns.empty()) return block(true, sample.input) + block(false, sample.output);
    std::string text;
    for (const Turn& turn : sample.turns)
        text += (turn.starts_pass ? "\n---\n" : "") + block(turn.is_jurys, turn.text);
    return text;
}

}  // namespace

std::vector<Turn> read_conversation(const fs::path& file) {
    std::vector<Turn> turns;
    bool starts_pass = false;
    int number = 0;
    for (const std::string& line : os::lines_of(os::read_text(file, kib(256)))) {
        ++number;
        starts_pass = starts_pass || os::trim(line) == "---";
        if (os::trim(line).empty() || os::trim(line) == "---") continue;
        if (line[0] != '<' && line[0] != '>') {
            throw InputError(file, number, "this line of the conversation does not say who sends it",
                             "start the jury's lines with <, and the program's with >");
        }
        const bool is_jurys = line[0] == '<';
        if (turns.empty() || starts_pass || turns.back().is_jurys != is_jurys)
            turns.push_back({is_jurys, std::exchange(starts_pass, false)});
        turns.back().text += os::printable(line.substr(1)) + "\n";
    }
    return turns;
}

std::vector<Sample> samples_of(const problem::Problem& problem, const Source& source,
                               std::vector<std::string>& notes) {
    std::vector<Sample> samples;
    if (source.syntax() == Syntax::latex) samples = polygon_examples(problem, source, notes);
    if (!samples.empty()) return samples;
    std::vector<std::string> unshown;
    for (const problem::TestIndex index : problem.samples) {
        const problem::Test& test = problem.tests[index];
        if (!test.interaction.empty()) {
            samples.push_back({.turns = read_conversation(test.interaction)});
        } else if (problem::interactor_of(problem.task) != nullptr) {
            // Its input is for the jury's program, and no solution ever reads it.
            unshown.push_back(test.name);
        } else {
            samples.push_back(
                {shown_text(test.input, problem.root, notes), shown_text(test.answer, problem.root, notes)});
        }
    }
    for (const fs::path& file : problem.lone_interactions)
        samples.push_back({.turns = read_conversation(file)});
    if (!unshown.empty() && problem.lone_interactions.empty()) {
        notes.push_back("samples without a conversation: " + os::excerpt(os::join(unshown, ", "), 200) +
                        ". Write NAME.interaction beside each input; 'grader inspect --save' records one");
    }
    return samples;
}

bool is_typed_in(std::string_view text, const Sample& sample) {
    const std::string lines = trimmed_lines(text);
    const auto has = [&](const std::string& part) {
        return lines.find(trimmed_lines(part)) != std::string::npos;
    };
    return sample.turns.empty() && has(sample.input) && has(sample.output);
}

std::string sample_markup(const Sample& sample, const std::string& heading, const Words& words,
                          Markup markup) {
    if (markup == Markup::html)
        return (heading.empty() ? "" : "<h3>" + heading + "</h3>") + sample_html(sample, words);
    return (heading.empty() ? "" : "\n### " + heading + "\n") + sample_markdown(sample, words);
}

}  // namespace grader::statement
