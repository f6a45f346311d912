// Grades one submission:  judge PACKAGE SUBMISSION

#include <grader/grader.h>

#include <iostream>

int main(int count, char** arguments) {
    if (count != 3) {
        std::cerr << "usage: judge PACKAGE SUBMISSION\n";
        return 2;
    }
    try {
        const grader::api::Package package = grader::api::Grader().load(arguments[1]);
        const std::stop_source cancel;  // cancel.request_stop(), from any thread, ends the grading.
        grader::api::GradeOptions options;
        options.stop = cancel.get_token();
        options.on_progress = [](const grader::api::Progress& progress) {
            if (progress.test) std::cerr << progress.test->name << ' ' << progress.test->verdict << '\n';
        };
        const grader::api::Result result = package.grade(arguments[2], options);
        if (!result.score) throw std::runtime_error(result.message);
        std::cout << result.verdict << ' ' << *result.score << '/' << result.max_score << '\n';
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 3;
    }
}
