#include "statement/convert.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "os/text.h"
#include "statement/figures.h"
#include "statement/pandoc.h"
#include "statement/samples.h"

namespace grader::statement {
namespace {

constexpr std::size_t most_figures = 100;
constexpr std::size_t most_formulas = 5000;
constexpr std::string_view samples_start = "<!-- samples -->";
constexpr std::string_view samples_end = "<!-- /samples -->";

class Conversion {
public:
    Conversion(const problem::Problem& problem, const Request& request)
        : request_(request),
          source_(problem, request.file),
          marks_(source_),
          words_(words_in(request.language)),
          converters_(request.file, request.stop) {
        if (shows_samples()) samples_ = samples_of(problem, source_, result_.omitted);
    }

    Converted run() && {
        const Reduced reduced =
            reduce(source_, marked_text(), request_.language, request_.markup, converters_);
        require_at_most(most_figures, reduced.figures.size(), "figures");
        require_at_most(most_formulas, reduced.formulas.size(), "formulas");
        for (const std::string& what : reduced.omitted) omit(what);
        // For other markups this only checks them.
        const std::vector<std::string> formulas =
            set_formulas(reduced.formulas, source_, request_.medium, converters_);
        std::vector<std::string> figures;
        for (const NamedFigure& figure : reduced.figures) figures.push_back(figure_markup(figure));

        const std::string text =
            marks_.filled(marks_.filled(reduced.text, "formula", formulas), "figure", figures);
        result_.title = reduced.title;
        result_.is_right_to_left = is_right_to_left(request_.language, source_.text());
        result_.text = with_samples(text);
        return std::move(result_);
    }

private:
    [[nodiscard]] bool shows_samples() const {
        return request_.has_samples &&
               (request_.markup == Markup::html || request_.markup == Markup::dmoj_markdown);
    }

    void omit(const std::string& what) {
        if (said_.insert(what).second) result_.omitted.push_back("in " + source_.name() + ", " + what);
    }

    void require_at_most(std::size_t most, std::size_t count, const char* things) const {
        if (count > most)
            throw InputError(source_.path(), 0, fmt::format("it has more than {} {}", most, things),
                             "remove some");
    }

    /// The source's text, with marks where its author wants samples. Those typed there make way for them.
    std::string marked_text() {
        const auto alone = [](const std::string& mark) { return "\n\n" + mark + "\n\n"; };
        std::string text = source_.text();
        if (source_.syntax() == Syntax::latex || !request_.has_samples) return text;
        const auto is_typed = [&](const Sample& sample) { return is_typed_in(text, sample); };
        const std::size_t start = text.find(samples_start);
        if (start == std::string::npos) {
            if (std::ranges::all_of(samples_, is_typed)) samples_.clear();
        } else {
            const std::size_t inside = start + samples_start.size();
            const std::size_t end = text.find(samples_end, inside);
            const std::string typed = end == std::string::npos ? "" : text.substr(inside, end - inside);
            const auto is_known = [&](const Sample& sample) { return is_typed_in(typed, sample); };
            const bool is_replaced = !shows_samples() || os::trim(typed).empty() ||
                                     (!samples_.empty() && std::ranges::all_of(samples_, is_known));
            if (!is_replaced && !samples_.empty())
                result_.notes.push_back("the samples typed in " + source_.name() +
                                        " differ from the package's, so both are shown");
            text.replace(start, inside + typed.size() - start,
                         (is_replaced ? "" : typed) + alone(marks_.remaining_samples()));
        }
        text = os::replace_all(text, "{{nextsample}}", alone(marks_.next_sample()));
        return os::replace_all(text, "{{remainingsamples}}", alone(marks_.remaining_samples()));
    }

    std::string figure_markup(const NamedFigure& named) {
        auto loaded = load_figure(source_, named.address, named.width, request_.markup, converters_);
        if (const auto* why = std::get_if<std::string>(&loaded)) {
            omit("the figure " + os::excerpt(named.address, 200) + ", which " + *why);
            return "";
        }
        auto& figure = std::get<Figure>(loaded);
        if (request_.markup == Markup::html) return figure_html(figure);
        const std::string name = fmt::format("figure-{}-{}.{}", safe_language(request_.language),
                                             result_.figures.size() + 1, figure.extension);
        result_.figures[name] = std::move(figure.bytes);
        if (!is_latex(request_.markup)) return "![](" + name + ")";
        return fmt::format("\\begin{{center}}\\includegraphics[width={:.2f}\\textwidth]{{{}}}\\end{{center}}",
                           figure.width > 0 ? figure.width : 0.8, name);
    }

    /// The next samples that no mark has taken yet.
    std::string take_samples(std::size_t count, bool has_heading) {
        count = std::min(count, samples_.size() - samples_shown_);
        const std::string& heading = samples_.size() == 1 ? words_.example : words_.examples;
        std::string text;
        if (has_heading && count > 0)
            text = request_.markup == Markup::html ? "<h2>" + heading + "</h2>" : "\n## " + heading + "\n";
        for (; count > 0; --count) {
            const Sample& sample = samples_[samples_shown_++];
            const std::string own =
                samples_.size() == 1 ? "" : fmt::format("{} {}", words_.example, samples_shown_);
            text += sample_markup(sample, own, words_, request_.markup);
        }
        return text;
    }

    std::string with_samples(std::string text) {
        const std::vector<std::string> marks{marks_.next_sample(), marks_.remaining_samples(),
                                             marks_.samples_section()};
        for (const std::string& mark : marks) text = os::replace_all(text, "<p>" + mark + "</p>", mark);
        for (std::size_t at = text.find(marks_.prefix()); at != std::string::npos;
             at = text.find(marks_.prefix(), at + 1)) {
            const std::string mark = text.substr(at, text.find('X', at) + 1 - at);
            if (std::ranges::count(marks, mark) == 0) continue;
            text.replace(at, mark.size(),
                         take_samples(mark == marks_.next_sample() ? 1 : samples_.size(),
                                      mark == marks_.samples_section()));
        }
        return text + take_samples(samples_.size(), true);
    }

    const Request& request_;
    Source source_;
    Marks marks_;
    Words words_;
    Converters converters_;
    std::vector<Sample> samples_;
    std::size_t samples_shown_ = 0;
    std::set<std::string> said_;
    Converted result_;
};

}  // namespace

Converted convert(const problem::Problem& problem, const Request& request) {
    return Conversion(problem, request).run();
}

std::string safe_language(const std::string& language) {
    std::string code = os::replace_all(language, "_", "-");
    std::erase_if(code, [](char letter) {
        return letter != '-' && std::isalnum(static_cast<unsigned char>(letter)) == 0;
    });
    return code.empty() ? "en" : code;
}

}  // namespace grader::statement
