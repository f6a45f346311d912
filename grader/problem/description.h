#pragma once

// One description of all in a problem that grading reads. It is written to a queue, read back from there, and
// hashed to know a problem again.

#include <functional>
#include <string_view>

#include "problem/problem.h"

namespace grader::problem {

/// A tree of named values that is being written or read. A writer takes each value; a reader checks and sets
/// it. An empty key stands for the current item of a list.
class Fields {
public:
    enum class Text { any, word, path, path_or_empty };
    using Step = std::function<void()>;

    Fields() = default;
    Fields(const Fields&) = delete;
    Fields& operator=(const Fields&) = delete;
    virtual ~Fields() = default;

    /// A writer passes on `is_set`; a reader says whether the key has a value.
    virtual bool has(std::string_view key, bool is_set) = 0;
    /// For a key without a value that the first release wrote as null. Stored packages are known by the hash
    /// of their text, so that text must stay.
    virtual void null(std::string_view key) = 0;
    /// Comes before a value that the first release does not know, and would ignore or misread.
    virtual void needs(std::string_view feature) = 0;

    virtual void text(std::string_view key, std::string& value, Text kind) = 0;
    virtual void number(std::string_view key, double& value, double least, double most) = 0;
    virtual void flag(std::string_view key, bool& value) = 0;
    /// The content of a file, within the current object. A reader names it as that key says, if any.
    virtual void content(fs::path& file, std::string_view name_key) = 0;
    virtual void object(std::string_view key, const Step& members) = 0;
    /// A reader calls `item` as often as there are items, whatever `size` is.
    virtual void list(std::string_view key, std::size_t size,
                      const std::function<void(std::size_t)>& item) = 0;

    /// Only a reader minds a value that is not as expected.
    virtual void require(bool holds, std::string_view key, const std::string& expected) = 0;
};

/// Takes each struct apart, so that a new member stops the build until someone has decided whether it
/// travels.
void describe(Fields& fields, Problem& problem);

/// Equal for problems that grade alike, wherever they lie. Reads every file.
std::string fingerprint(Problem problem);

}  // namespace grader::problem
