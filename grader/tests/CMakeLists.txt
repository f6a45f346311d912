# Each folder here is one test program, NAME_tests. They share support/.

find_library(rapidcheck_library rapidcheck REQUIRED)

# Tests spend their time in other processes, so they are not worth optimising.
add_compile_options(-O0)

grader_precompiled(grader_test_headers "fmt::fmt;GTest::gmock" <gmock/gmock.h>)
# Executables would get -fPIE, which does not match the precompiled header's -fPIC.
add_compile_options(-fPIC)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(grader_test_support STATIC ${support_sources})
target_include_directories(grader_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(grader_test_support PUBLIC grader_cli GTest::gmock ${rapidcheck_library})
target_precompile_headers(grader_test_support REUSE_FROM grader_test_headers)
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
    target_precompile_headers(${suite}_tests REUSE_FROM grader_test_headers)
    add_dependencies(${suite}_tests grader)
    gtest_discover_tests(${suite}_tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                         PROPERTIES TIMEOUT 600 LABELS ${suite})
endforeach()
