grader_layer(USES problem sandbox)
grader_embed(grader_judge languages ${CMAKE_CURRENT_SOURCE_DIR}/toolchain/languages.yaml)
