cmake_minimum_required(VERSION 3.20)
project(judge LANGUAGES CXX)

find_package(grader 1 REQUIRED)

add_executable(judge main.cpp)
target_link_libraries(judge PRIVATE grader::grader)
