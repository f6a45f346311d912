#include "report/host_report.h"

namespace grader::report {

std::string host_text(const judge::HostCheck& host, const Style& style) {
    const sandbox::Protections& protections = host.protections;
    Table facts("ll");
    facts.add({{"isolation"},
               {to_string(protections.isolation),
                protections.isolation == sandbox::Isolation::none ? Tone::bad : Tone::good}});
    facts.add({{"limits"}, {protections.mechanism}});
    facts.add({{"jobs"}, {std::to_string(host.jobs)}});
    facts.add({{"cache"}, {host.cache.empty() ? "temporary" : host.cache.string()}});
    std::string text = facts.render(style, "");

    if (!protections.shortfalls.empty())
        text += "\n" + style.paint("Not guaranteed on this host", Tone::strong) + "\n";
    for (const sandbox::Shortfall& shortfall : protections.shortfalls) {
        text += indented("- " + shortfall.cause + "\n  fix: " + shortfall.fix, "  ");
    }

    Table languages("llll");
    std::string faults;
    for (const judge::LanguageCheck& language : host.languages) {
        const bool works = language.fault.empty();
        const std::string state = language.tool.empty() ? "missing" : "broken";
        languages.add({{language.id},
                       {works ? "ok" : state, works ? Tone::good : Tone::warning},
                       {language.tool},
                       {language.version}});
        if (!works) faults += "\n" + indented(language.fault, "  ", 20);
    }
    return text + "\n" + style.paint("Languages", Tone::strong) + "\n" + languages.render(style) + faults;
}

Json to_json(const judge::HostCheck& host) {
    const auto shortfall_json = [](const sandbox::Shortfall& shortfall) {
        return Json::object({{"cause", shortfall.cause}, {"fix", shortfall.fix}});
    };
    const auto language_json = [](const judge::LanguageCheck& language) {
        return Json::object({{"id", language.id},
                             {"name", language.name},
                             {"available", language.fault.empty()},
                             {"tool", language.tool.string()},
                             {"version", language.version},
                             {"message", language.fault}});
    };
    return Json::object({{"schema", 1},
                         {"isolation", to_string(host.protections.isolation)},
                         {"mechanism", host.protections.mechanism},
                         {"jobs", host.jobs},
                         {"cache", host.cache.string()},
                         {"shortfalls", Json::array(host.protections.shortfalls, shortfall_json)},
                         {"languages", Json::array(host.languages, language_json)}});
}

}  // namespace grader::report
