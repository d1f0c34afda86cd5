# Header-only dependencies: a system copy if there is one, else the one in a Python package.

function(orthobar_header_library target package version package_target header python_suffix)
  add_library(${target} INTERFACE)
  find_package(${package} ${version} CONFIG QUIET)
  if(${package}_FOUND)
    target_link_libraries(${target} INTERFACE ${package_target})
    return()
  endif()

  find_package(Python COMPONENTS Interpreter QUIET)
  if(Python_Interpreter_FOUND)
    execute_process(
      COMMAND "${Python_EXECUTABLE}" -c "import sys; print(';'.join(filter(None, sys.path)), end='')"
      OUTPUT_VARIABLE python_paths)
  endif()
  # Not cached: an isolated build puts its packages in a new place every time.
  find_path(directory "${header}" HINTS ${python_paths} PATH_SUFFIXES "${python_suffix}"
            NO_DEFAULT_PATH NO_CACHE)
  if(NOT directory)
    message(FATAL_ERROR "${package} ${version} was not found. Install it, or the build "
                        "requirements of pyproject.toml into the Python on your PATH.")
  endif()
  target_include_directories(${target} SYSTEM INTERFACE "${directory}")
endfunction()

orthobar_header_library(orthobar_xsimd xsimd 14 xsimd xsimd/xsimd.hpp pythran)
orthobar_header_library(orthobar_json nlohmann_json 3.11 nlohmann_json::nlohmann_json
                        nlohmann/json.hpp nlohmann_json/include)
orthobar_header_library(orthobar_eigen Eigen3 3.4 Eigen3::Eigen Eigen/Core
                        cmeel.prefix/include/eigen3)
