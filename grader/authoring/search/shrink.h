#pragma once

#include <functional>
#include <string>

namespace grader::authoring {

/// Fewer lines first, then fewer bytes.
bool is_smaller(std::string_view first, std::string_view second);

/// Makes a text small while `still_fails` holds, without knowing its format: it drops lines, tokens and
/// letters, along with a number that may count them, and lowers numbers. `may_go_on` bounds the work.
std::string shrink_text(const std::string& text, const std::function<bool(const std::string&)>& still_fails,
                        const std::function<bool()>& may_go_on);

}  // namespace grader::authoring
