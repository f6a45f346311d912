# Compiler settings for every target, and the helpers that define layers.

# -O3 compiles slower and runs no faster here.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

# Designated initialisers leave members at their defaults on purpose.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # GCC 12 misreports overlaps and overruns when it inlines std::string's concatenation (its bug 105329).
    add_compile_options(-Wno-restrict -Wno-array-bounds -Wno-stringop-overflow -Wno-stringop-overread)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    # It blames callers of std::stable_sort for a deprecated call inside GCC 12's library.
    add_compile_options(-Wno-deprecated-declarations)
endif()

if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # It takes the sources that a unit includes for headers.
    add_compile_options(-Wno-subobject-linkage)
endif()

# grader_unit_for_each_folder(TARGET) says how CMAKE_UNITY_BUILD joins its sources. One unit for a folder
# instantiates each template once, and so compiles three times as fast. A folder's file-local names must differ.
function(grader_unit_for_each_folder target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    get_target_property(base ${target} SOURCE_DIR)
    foreach(source IN LISTS sources)
        cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${base} NORMALIZE OUTPUT_VARIABLE path)
        cmake_path(GET path PARENT_PATH folder)
        cmake_path(GET folder FILENAME group)
        set_source_files_properties(${path} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
    endforeach()
endfunction()

# grader_precompiled(NAME LIBRARY HEADER...) defines a precompiled header that targets share through REUSE_FROM.
# Parsing the standard library is half of the build's time otherwise.
function(grader_precompiled name library)
    file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
    add_library(${name} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
    target_link_libraries(${name} PRIVATE ${library})
    target_precompile_headers(${name} PRIVATE
        <algorithm> <array> <atomic> <chrono> <cmath> <condition_variable> <filesystem> <functional> <map> <memory>
        <mutex> <optional> <set> <span> <stop_token> <string> <thread> <variant> <vector> ${ARGN})
endfunction()

# grader_layer([EXCLUDE regex] [USES layer...] [LIBRARIES target...]) builds this folder as grader_FOLDER.
function(grader_layer)
    cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME name)
    cmake_parse_arguments(PARSE_ARGV 0 arg "" "EXCLUDE" "USES;LIBRARIES")
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
    if(arg_EXCLUDE)
        list(FILTER sources EXCLUDE REGEX ${arg_EXCLUDE})
    endif()
    list(TRANSFORM arg_USES PREPEND grader_)
    add_library(grader_${name} STATIC ${sources})
    target_include_directories(grader_${name} PUBLIC ${PROJECT_SOURCE_DIR}/grader)
    target_link_libraries(grader_${name} PUBLIC ${arg_USES} PRIVATE ${arg_LIBRARIES})
    target_precompile_headers(grader_${name} REUSE_FROM grader_standard_headers)
    grader_unit_for_each_folder(grader_${name})
    # The others spend their time in system calls, and -O1 compiles them a third faster.
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT name MATCHES "^(os|judge)$")
        # At that level it takes the value of an empty std::optional for one that is read.
        target_compile_options(grader_${name} PRIVATE "$<$<CONFIG:Release>:-O1;-Wno-maybe-uninitialized>")
    endif()
endfunction()

# grader_embed(TARGET FUNCTION FILE) defines std::string_view grader::embedded::FUNCTION(), which returns
# the bytes of FILE. Further arguments are targets that make the file.
function(grader_embed target function file)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/embedded/${function}.cpp)
    set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embed.cmake)
    add_custom_command(OUTPUT ${source}
        COMMAND ${CMAKE_COMMAND} -Dfunction=${function} -Dfile=${file} -Dsource=${source} -P ${script}
        DEPENDS ${file} ${script} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embedded.cpp.in ${ARGN}
        VERBATIM)
    target_sources(${target} PRIVATE ${source})
endfunction()
