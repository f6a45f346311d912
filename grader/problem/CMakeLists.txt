grader_layer(USES os LIBRARIES yaml-cpp::yaml-cpp)
