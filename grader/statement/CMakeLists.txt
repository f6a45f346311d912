grader_layer(USES judge)
grader_embed(grader_statement statement_filter ${CMAKE_CURRENT_SOURCE_DIR}/assets/statement.lua)
grader_embed(grader_statement statement_style ${CMAKE_CURRENT_SOURCE_DIR}/assets/statement.css)
