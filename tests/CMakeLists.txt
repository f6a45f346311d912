# The grader compiles the package's programs itself. These builds are for their tests.
add_executable(lanterns_checker ../checker/checker.cpp)
add_executable(lanterns_validator ../testdata/validator.cpp)
add_executable(lanterns_generator ../testdata/generator.cpp)
set(programs lanterns_checker lanterns_validator lanterns_generator)
# Judges that the package is exported to may have nothing newer.
set_target_properties(${programs} PROPERTIES CXX_STANDARD 17 CXX_STANDARD_REQUIRED ON)
# They index by int, as contest code does. Only Clang counts that under -Wconversion.
foreach(program IN LISTS programs)
    target_compile_options(${program} PRIVATE -Wno-sign-conversion)
endforeach()

add_executable(package_tests
    checker_test.cpp
    generator_test.cpp
    jury_test.cpp
    validator_test.cpp)
add_dependencies(package_tests ${programs})
target_compile_options(package_tests PRIVATE -Wno-sign-conversion)
target_compile_features(package_tests PRIVATE cxx_std_17)
target_compile_definitions(package_tests PRIVATE
    LANTERNS_CHECKER="$<TARGET_FILE:lanterns_checker>"
    LANTERNS_VALIDATOR="$<TARGET_FILE:lanterns_validator>"
    LANTERNS_GENERATOR="$<TARGET_FILE:lanterns_generator>")
target_link_libraries(package_tests PRIVATE GTest::gtest_main)

include(GoogleTest)
gtest_discover_tests(package_tests)

# The package as a whole, through the grader. Runs are timed, so nothing else may run beside these.
add_test(NAME Lanterns.IsFitForAContest COMMAND grader validate WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
# How much room the time limit has depends on the host, so only that check may warn.
add_test(NAME Lanterns.HasNoWarnings COMMAND grader validate --strict --skip time-limit
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
add_test(NAME Lanterns.SolutionsAgreeWithTheLiteralOne
         COMMAND grader stress --against solutions/literal.cpp --subtask subtask1 --inputs 2000 --time 900s
                 solutions/reference.cpp solutions/lazy_heaps.cpp solutions/cubic.cpp solutions/dijkstra_per_start.cpp
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(Lanterns.SolutionsAgreeWithTheLiteralOne PROPERTIES
    FAIL_REGULAR_EXPRESSION "were up|no more different inputs|without an answer")
file(GLOB wrong_on_small_inputs ${PROJECT_SOURCE_DIR}/solutions/wrong/*.cpp)
# These need more than 20 and more than 1000 lanterns to go wrong.
list(FILTER wrong_on_small_inputs EXCLUDE REGEX "twenty_cheapest|small_infinity")
add_test(NAME Lanterns.WrongSolutionsShrinkToTwelveLines COMMAND grader stress ${wrong_on_small_inputs}
         WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(Lanterns.WrongSolutionsShrinkToTwelveLines PROPERTIES
    PASS_REGULAR_EXPRESSION "differs from"
    FAIL_REGULAR_EXPRESSION "no difference|checker fails|input, (1[3-9]|[2-9][0-9]|[0-9][0-9][0-9]+) lines")
set_tests_properties(Lanterns.IsFitForAContest Lanterns.HasNoWarnings Lanterns.SolutionsAgreeWithTheLiteralOne
    Lanterns.WrongSolutionsShrinkToTwelveLines
    PROPERTIES RUN_SERIAL TRUE TIMEOUT 1200 LABELS lanterns ENVIRONMENT XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/test-cache)

target_sources(grader-bench PRIVATE lanterns_benchmarks.cpp)

add_executable(package_export_tests export_test.cpp)
target_link_libraries(package_export_tests PRIVATE grader_test_support GTest::gtest_main)
add_dependencies(package_export_tests grader)
gtest_discover_tests(package_export_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES)
