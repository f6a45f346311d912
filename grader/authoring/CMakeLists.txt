grader_layer(USES formats)
grader_embed(grader_authoring jury_header ${CMAKE_CURRENT_SOURCE_DIR}/../jury/jury.h)
