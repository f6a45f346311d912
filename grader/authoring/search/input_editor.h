#pragma once

#include "authoring/search/regularities.h"

namespace grader::authoring {

/// Random changes to one input that keep its counts true. The caller restores the other regularities.
class InputEditor {
public:
    /// `bounds` are numbers that may be limits of the problem. All must outlive it.
    InputEditor(Outline& outline, const Regularities& regularities, const Numbers& bounds, Random& random)
        : outline_(outline), regularities_(regularities), bounds_(bounds), random_(random) {}

    /// One change of any kind. `donor` is another input to take parts from.
    void change(const Outline& donor);
    /// Leaves at most three cases, and sets each size above `most` to one that is not.
    void scale_down(std::int64_t most);
    /// Raises sizes, up to `most` and to what the tests have had, and often fills the room anew.
    void scale_up(std::int64_t most);
    /// Takes away some part. Returns false when it found none.
    bool cut();

private:
    // Sizes and order, in input_editor.cpp.
    void resize(HeaderPlace place, std::int64_t value, std::optional<std::size_t> position);
    [[nodiscard]] std::vector<HeaderPlace> sizes();
    [[nodiscard]] NumberRange range_of_size(HeaderPlace place);
    void change_a_size();
    void change_rows(const Outline& donor);
    void change_cases(const Outline& donor);
    bool drop_cases(std::size_t most_left);

    // Values, in input_values.cpp.
    [[nodiscard]] std::vector<Field> editable_fields();
    void change_a_cell();
    void change_a_field();
    void redraw_a_row();
    void redraw_all();
    void mirror();
    void redraw(const Field& field);
    NumberRange some_range(const Field& field);
    Token some_value(const Field& field, const Token& old);
    Token edited_word(const Field& field, std::string word);

    Outline& outline_;
    const Regularities& regularities_;
    const Numbers& bounds_;
    Random& random_;
};

/// Drops, repeats or swaps lines and tokens with no regard for an outline, for formats that none fits.
std::string edit_blindly(std::string_view text, Random& random);

}  // namespace grader::authoring
