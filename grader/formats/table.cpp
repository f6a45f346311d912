#include "formats/table.h"

#include "formats/cms/read.h"
#include "formats/dmoj/read.h"
#include "formats/kattis/read.h"
#include "formats/native/read.h"
#include "formats/plain/read.h"
#include "formats/polygon/read.h"
#include "formats/tps/read.h"

namespace grader::formats {

const std::vector<Format>& all_formats() {
    static const std::vector<Format> formats{
        {"native", {"problem.yaml"}, is_native, read_native},
        {"kattis", {"problem.yaml"}, nullptr, read_kattis},
        {"polygon", {"problem.xml"}, nullptr, read_polygon},
        {"cms", {"task.yaml", "task.yaml.orig", "task.toml"}, nullptr, read_cms},
        {"dmoj", {"init.yml"}, nullptr, read_dmoj},
        {"tps", {"problem.json"}, is_tps, read_tps},
        {"domjudge", {"domjudge-problem.ini", "data/secret"}, nullptr, read_kattis},
        {"plain", {}, is_plain, read_plain}};
    return formats;
}

}  // namespace grader::formats
