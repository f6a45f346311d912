grader_layer(EXCLUDE "main.cpp$" USES queue LIBRARIES CLI11::CLI11)
set_source_files_properties(parser.cpp PROPERTIES COMPILE_DEFINITIONS GRADER_VERSION="${PROJECT_VERSION}")

add_executable(grader main.cpp)
target_link_libraries(grader PRIVATE grader_cli)
set_target_properties(grader PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
