#pragma once

// The steps of reading a CMS or task-maker task.

#include "formats/cms/listing.h"

namespace grader::formats {

/// task.yaml, or one of the files from which task-maker writes it.
struct CmsTask {
    problem::Yaml keys;
    std::string name;
    /// Then task-maker's defaults hold, and not those of CMS.
    bool is_task_makers = false;

    [[nodiscard]] bool is_output_only() const {
        return keys.find("output_only") != nullptr && keys.at("output_only").boolean();
    }

    /// Under either name; null when it is absent.
    [[nodiscard]] const problem::Yaml* find(const char* key, const char* old_key) const {
        return keys.find(key) != nullptr ? keys.find(key) : keys.find(old_key);
    }
};

/// The tests in their named groups.
Listing list_cms_tests(Import& import, const CmsTask& task);

/// After add_listing, for a score type that subtasks alone do not express.
void apply_cms_score_type(Import& import, const CmsTask& task);

/// All of sol/ but the graders, stubs and templates, with what their @check- comments declare.
void read_cms_solutions(Import& import, const Listing& listing);

}  // namespace grader::formats
