# cmake -S . -B build -Dorthobar_DIR="$(orthobar config --cmake-dir)"
cmake_minimum_required(VERSION 3.21)
project(orthobar_examples LANGUAGES C CXX)

find_package(orthobar REQUIRED)
add_executable(cooler cooler.c)
target_link_libraries(cooler PRIVATE orthobar::orthobar)

add_executable(reactor reactor.cpp)
target_compile_features(reactor PRIVATE cxx_std_17)
target_link_libraries(reactor PRIVATE orthobar::orthobar)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_executable(steam steam.f90 "${orthobar_FORTRAN_SOURCE}")
  target_link_libraries(steam PRIVATE orthobar::orthobar)
endif()
