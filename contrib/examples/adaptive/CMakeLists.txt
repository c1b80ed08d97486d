cmake_minimum_required(VERSION 3.21)
project(adaptive CXX)

find_package(Tarn REQUIRED)

add_executable(adaptive adaptive.cc)
target_link_libraries(adaptive Tarn::Tarn)
