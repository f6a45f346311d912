#pragma once

// The steps of reading a TPS task that differ between its two layouts.

#include "formats/cms/listing.h"

namespace grader::formats {

/// The subtasks of subtasks/*.json, with the tests in tests/.
Listing list_exported_tests(Import& import);

/// The subtasks of subtasks.json, still without tests.
Listing list_source_subtasks(const Import& import, const problem::Yaml& document);

void add_source_validators(Import& import, const problem::Yaml& document, const Listing& listing);

/// Fills the subtasks from tests/mapping or gen/data, and gives the problem its tests. When a script prints
/// gen/data, that is left to add_scripted_tps_tests.
void add_source_tests(Import& import, Listing listing);

void read_exported_solutions(Import& import);
void read_source_solutions(Import& import, const Listing& listing);

}  // namespace grader::formats
