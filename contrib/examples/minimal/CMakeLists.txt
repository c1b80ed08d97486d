cmake_minimum_required(VERSION 3.21)
project(minimal CXX)

find_package(Tarn REQUIRED)

add_executable(minimal minimal.cc)
target_link_libraries(minimal Tarn::Tarn)
