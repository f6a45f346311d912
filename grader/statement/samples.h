#pragma once

#include "statement/medium.h"
#include "statement/source.h"
#include "statement/words.h"

namespace grader::statement {

/// Lines that one side of a conversation sends in a row.
struct Turn {
    bool is_jurys = false;
    bool starts_pass = false;  ///< The program is started anew before it.
    std::string text;
};

/// What contestants are shown of one sample: an input and an output, or a conversation. Safe to print.
struct Sample {
    std::string input;
    std::string output;
    std::vector<Turn> turns;
};

/// Reads a Test::interaction. Throws InputError.
std::vector<Turn> read_conversation(const fs::path& file);

/// The samples that a Polygon statement brings, or else the problem's. Adds to `notes` what cannot be shown.
/// Throws InputError for a conversation that cannot be read.
std::vector<Sample> samples_of(const problem::Problem& problem, const Source& source,
                               std::vector<std::string>& notes);

/// Whether the author typed it into this text.
bool is_typed_in(std::string_view text, const Sample& sample);

/// In HTML or DMOJ's Markdown. `heading` may be empty.
std::string sample_markup(const Sample& sample, const std::string& heading, const Words& words,
                          Markup markup);

}  // namespace grader::statement
