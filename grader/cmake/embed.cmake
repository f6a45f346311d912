# Run by grader_embed whenever the embedded file changes.
file(SHA256 ${file} hash)
configure_file(${CMAKE_CURRENT_LIST_DIR}/embedded.cpp.in ${source} @ONLY)
