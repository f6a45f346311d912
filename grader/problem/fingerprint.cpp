#include "os/hash.h"
#include "os/serialize.h"
#include "problem/description.h"

namespace grader::problem {
namespace {

class Recorder final : public Fields {
public:
    bool has(std::string_view, bool is_set) override {
        os::append_encoded(bytes_, is_set);
        return is_set;
    }
    void null(std::string_view) override {}
    void needs(std::string_view) override {}
    void text(std::string_view, std::string& value, Text) override { os::append_encoded(bytes_, value); }
    void number(std::string_view, double& value, double, double) override {
        os::append_encoded(bytes_, value);
    }
    void flag(std::string_view, bool& value) override { os::append_encoded(bytes_, value); }
    void content(fs::path& file, std::string_view) override {
        os::append_encoded(bytes_, fs::is_regular_file(file) ? os::hash_file(file) : "");
    }
    void object(std::string_view, const Step& members) override { members(); }
    void list(std::string_view, std::size_t size, const std::function<void(std::size_t)>& item) override {
        os::append_encoded(bytes_, size);
        for (std::size_t index = 0; index < size; ++index) item(index);
    }
    void require(bool, std::string_view, const std::string&) override {}

    [[nodiscard]] std::string hash() const { return os::hash_bytes(bytes_); }

private:
    std::string bytes_;
};

}  // namespace

std::string fingerprint(Problem problem) {
    Recorder recorder;
    describe(recorder, problem);
    recorder.flag("", problem.tests_are_text);
    return recorder.hash();
}

}  // namespace grader::problem
