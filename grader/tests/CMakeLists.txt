# Each folder here is one test program, NAME_tests. They share support/.

find_library(rapidcheck_library rapidcheck REQUIRED)

# Tests spend their time in other processes, so they are not worth optimising.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(grader_test_support STATIC ${support_sources})
target_include_directories(grader_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(grader_test_support PUBLIC grader_cli GTest::gmock ${rapidcheck_library})
target_compile_definitions(grader_test_support PRIVATE
    GRADER_EXECUTABLE="$<TARGET_FILE:grader>"
    GRADER_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
    GRADER_TEST_CACHE="${PROJECT_BINARY_DIR}/test-cache")

file(GLOB test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
set(suites ${test_sources})
list(TRANSFORM suites REPLACE "/.*" "")
list(REMOVE_DUPLICATES suites)
foreach(suite IN LISTS suites)
    file(GLOB sources CONFIGURE_DEPENDS ${suite}/*.cpp)
    add_executable(${suite}_tests ${sources})
    target_link_libraries(${suite}_tests PRIVATE grader_test_support GTest::gtest_main)
    add_dependencies(${suite}_tests grader)
    gtest_discover_tests(${suite}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                         PROPERTIES TIMEOUT 600 LABELS ${suite})
endforeach()
