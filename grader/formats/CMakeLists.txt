pkg_check_modules(icu REQUIRED IMPORTED_TARGET icu-uc)
grader_layer(EXCLUDE "/assets/" USES statement LIBRARIES LibArchive::LibArchive pugixml::pugixml PkgConfig::pcre2 PkgConfig::icu)
set(assets ${CMAKE_CURRENT_SOURCE_DIR}/writing/assets)
grader_embed(grader_formats cpp_adapter ${assets}/adapter.cpp)
grader_embed(grader_formats python_adapter ${assets}/adapter.py)
grader_embed(grader_formats comparer_source ${assets}/comparer.h)
# Only so that the linter knows how it is compiled.
add_library(grader_adapter OBJECT EXCLUDE_FROM_ALL ${assets}/adapter.cpp)
target_compile_definitions(grader_adapter PRIVATE GRADER_FEEDBACK_IN_MEMORY)
