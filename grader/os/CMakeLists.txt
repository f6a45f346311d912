grader_layer(LIBRARIES Boost::filesystem OpenSSL::Crypto)
target_link_libraries(grader_os PUBLIC fmt::fmt Threads::Threads)
