cmake_minimum_required(VERSION 3.21)
project(estuary CXX)

find_package(Tarn REQUIRED)

add_library(estuary MODULE estuary.cc)
target_link_libraries(estuary Tarn::Tarn)

# Paths count from the case file, so it goes beside the library.
configure_file(estuary.prm estuary.prm COPYONLY)
