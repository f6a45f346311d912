find_package(Boost 1.74 CONFIG REQUIRED COMPONENTS filesystem)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(LibArchive REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(pugixml REQUIRED)
find_package(Threads REQUIRED)
find_package(yaml-cpp REQUIRED)
pkg_check_modules(nats REQUIRED IMPORTED_TARGET libnats)
pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)
pkg_check_modules(seccomp REQUIRED libseccomp)

# yaml-cpp's target has had a namespace only since 0.8.
if(NOT TARGET yaml-cpp::yaml-cpp)
    add_library(yaml-cpp::yaml-cpp ALIAS yaml-cpp)
endif()

grader_precompiled(grader_standard_headers fmt::fmt <fmt/core.h>)

grader_layer(os LIBRARIES Boost::filesystem OpenSSL::Crypto)
target_link_libraries(grader_os PUBLIC fmt::fmt Threads::Threads)

include(cmake/supervisor.cmake)
grader_layer(sandbox EXCLUDE "/supervisor/" USES os)
grader_embed(grader_sandbox supervisor ${CMAKE_CURRENT_BINARY_DIR}/grader-supervisor grader-supervisor)

grader_layer(problem USES os LIBRARIES yaml-cpp::yaml-cpp)

grader_layer(judge USES problem sandbox)
grader_embed(grader_judge languages ${CMAKE_CURRENT_SOURCE_DIR}/judge/languages.yaml)

grader_layer(authoring USES judge)
grader_embed(grader_authoring jury_header ${PROJECT_SOURCE_DIR}/checker/jury.h)

grader_layer(formats EXCLUDE "/assets/" USES judge LIBRARIES LibArchive::LibArchive pugixml::pugixml PkgConfig::pcre2)
set(assets ${CMAKE_CURRENT_SOURCE_DIR}/formats/writing/assets)
grader_embed(grader_formats cpp_adapter ${assets}/adapter.cpp)
grader_embed(grader_formats python_adapter ${assets}/adapter.py)
grader_embed(grader_formats comparer_source ${assets}/comparer.h)
grader_embed(grader_formats statement_filter ${assets}/statement.lua)
grader_embed(grader_formats statement_style ${assets}/statement.css)
# Only so that the linter knows how it is compiled.
add_library(grader_adapter OBJECT EXCLUDE_FROM_ALL ${assets}/adapter.cpp)
target_compile_definitions(grader_adapter PRIVATE GRADER_FEEDBACK_IN_MEMORY)

grader_layer(report USES authoring formats LIBRARIES nlohmann_json::nlohmann_json)
grader_embed(grader_report page_style ${CMAKE_CURRENT_SOURCE_DIR}/report/page.css)

grader_layer(queue USES report LIBRARIES PkgConfig::nats)

grader_layer(cli EXCLUDE "main.cpp$" USES queue LIBRARIES CLI11::CLI11)
set_source_files_properties(cli/parser.cpp PROPERTIES COMPILE_DEFINITIONS GRADER_VERSION="${PROJECT_VERSION}")

add_executable(grader cli/main.cpp)
target_link_libraries(grader PRIVATE grader_cli)
set_target_properties(grader PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(cmake/install.cmake)

if(GRADER_TESTS)
    add_subdirectory(tests)
    add_subdirectory(bench)
endif()
