cmake_minimum_required(VERSION 3.21)
file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(orthobar VERSION ${version} LANGUAGES CXX)

option(ORTHOBAR_WERROR "Treat compiler warnings as errors" OFF)
option(ORTHOBAR_AVX2 "On x86-64, also build the kernels for AVX2" ON)
set(ORTHOBAR_MODELS "" CACHE STRING "The models to build, as in cpp/models/list.def; empty for all")
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The hot loops are unrolled by hand; -O3 only lengthens the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

if(SKBUILD)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
endif()
find_package(Threads REQUIRED)
include(cmake/headers.cmake)

add_library(orthobar_settings INTERFACE)
target_include_directories(orthobar_settings INTERFACE cpp)
target_compile_options(orthobar_settings INTERFACE -Wall -Wextra -Wpedantic -fno-math-errno
                       -ffp-contract=fast $<$<PLATFORM_ID:Linux>:-fno-semantic-interposition>
                       $<$<BOOL:${ORTHOBAR_WERROR}>:-Werror>)

add_subdirectory(cpp)
