#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/export.h"
#include "report/json.h"
#include "report/terminal.h"

namespace grader::report {

std::string export_text(const formats::ExportOptions& options, const formats::Exported& exported,
                        const Style& style);
std::string verification_text(const std::vector<formats::RoundTrip>& trips, const Style& style);
/// `trips` is nothing when the export was not verified.
Json to_json(const formats::ExportOptions& options, const formats::Exported& exported,
             const std::optional<std::vector<formats::RoundTrip>>& trips);

}  // namespace grader::report
