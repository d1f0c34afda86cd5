# liborthobar, and what other builds need to find it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(header "${PROJECT_SOURCE_DIR}/include/orthobar.h")
file(STRINGS "${header}" abi_version REGEX "^#define ORTHOBAR_ABI_VERSION")
string(REGEX MATCH "[0-9]+" abi_version "${abi_version}")

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(orthobar SHARED ${sources})
add_library(orthobar::orthobar ALIAS orthobar)
target_include_directories(orthobar PUBLIC "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(orthobar PRIVATE ORTHOBAR_VERSION="${PROJECT_VERSION}")
target_link_libraries(orthobar PRIVATE orthobar_core)
set_target_properties(orthobar PROPERTIES SOVERSION ${abi_version})

if(APPLE)
  target_link_options(orthobar PRIVATE "LINKER:-exported_symbol,_orthobar_*")
else()
  # nodelete: threads of the pool may be asleep in the library when a host unloads it.
  set(exports "${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
  target_link_options(orthobar PRIVATE "LINKER:--version-script=${exports}" LINKER:-z,nodelete)
  set_target_properties(orthobar PROPERTIES LINK_DEPENDS "${exports}")
endif()

if(SKBUILD)
  set(libdir orthobar/lib)
  set(includedir orthobar/include)
  set(run_path_flag " -Wl,-rpath,\${libdir}")
  set_target_properties(orthobar PROPERTIES
    INSTALL_RPATH $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>)
  # A wheel holds no symbolic links, so what -lorthobar finds is a linker script, or a copy.
  install(TARGETS orthobar LIBRARY DESTINATION ${libdir} NAMELINK_SKIP)
  if(APPLE)
    install(PROGRAMS $<TARGET_FILE:orthobar> DESTINATION ${libdir} RENAME liborthobar.dylib)
  else()
    file(GENERATE OUTPUT link_name CONTENT "INPUT($<TARGET_SONAME_FILE_NAME:orthobar>)\n")
    install(FILES "${CMAKE_CURRENT_BINARY_DIR}/link_name" DESTINATION ${libdir}
            RENAME liborthobar.so)
  endif()
else()
  set(libdir "${CMAKE_INSTALL_LIBDIR}")
  set(includedir "${CMAKE_INSTALL_INCLUDEDIR}")
  install(TARGETS orthobar LIBRARY DESTINATION "${libdir}")
endif()
install(FILES "${header}" "${PROJECT_SOURCE_DIR}/include/orthobar.f90" DESTINATION "${includedir}")

# Both descriptions go by their own place, so an installed tree can be moved.
cmake_path(ABSOLUTE_PATH libdir BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" OUTPUT_VARIABLE from)
cmake_path(ABSOLUTE_PATH includedir BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" OUTPUT_VARIABLE to)
file(RELATIVE_PATH includedir_from_libdir "${from}" "${to}")
configure_file(../../cmake/orthobar.pc.in orthobar.pc @ONLY)
file(READ ../../cmake/orthobar-config.cmake.in config)
string(CONFIGURE "${config}" config @ONLY)
file(GENERATE OUTPUT orthobar-config.cmake CONTENT "${config}")
write_basic_package_version_file(orthobar-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/orthobar.pc" DESTINATION "${libdir}/pkgconfig")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/orthobar-config.cmake"
              "${CMAKE_CURRENT_BINARY_DIR}/orthobar-config-version.cmake"
        DESTINATION "${libdir}/cmake/orthobar")
