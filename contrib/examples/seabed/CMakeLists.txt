cmake_minimum_required(VERSION 3.21)
project(seabed CXX)

find_package(Tarn REQUIRED)

add_executable(seabed seabed.cc)
target_link_libraries(seabed Tarn::Tarn)
