cmake_minimum_required(VERSION 3.21)
project(groundwater CXX)

find_package(Tarn REQUIRED)

add_executable(groundwater groundwater.cc)
target_link_libraries(groundwater Tarn::Tarn)
