cmake_minimum_required(VERSION 3.21)
project(sediment CXX)

find_package(Tarn REQUIRED)

add_library(sediment MODULE sediment.cc)
target_link_libraries(sediment Tarn::Tarn)

# Paths count from the case file, so it goes beside the library.
configure_file(sediment.prm sediment.prm COPYONLY)
