# For FetchContent and add_subdirectory: builds the library with make, and defines ferrogl::GL.
cmake_minimum_required(VERSION 3.14)
if(CMAKE_CURRENT_SOURCE_DIR STREQUAL CMAKE_CURRENT_BINARY_DIR)
    message(FATAL_ERROR "Configuring here would overwrite the Makefile. Run make, or give CMake a build directory.")
endif()
project(ferrogl NONE)

find_program(FERROGL_MAKE NAMES gmake make)
find_program(FERROGL_CARGO cargo HINTS "$ENV{HOME}/.cargo/bin")
if(NOT FERROGL_MAKE OR NOT FERROGL_CARGO)
    message(FATAL_ERROR "Building ferrogl needs GNU make and Rust's cargo.")
endif()

set(library "${PROJECT_BINARY_DIR}/lib/libGL.so.1")
add_custom_target(ferrogl_library
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "${FERROGL_MAKE}" lib "CARGO=${FERROGL_CARGO}"
            "BUILD=${PROJECT_BINARY_DIR}" "CARGO_TARGET_DIR=${PROJECT_BINARY_DIR}/target"
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    BYPRODUCTS "${library}"
    USES_TERMINAL VERBATIM)

add_library(ferrogl::GL SHARED IMPORTED GLOBAL)
add_dependencies(ferrogl::GL ferrogl_library)
set_target_properties(ferrogl::GL PROPERTIES
    IMPORTED_LOCATION "${library}"
    IMPORTED_SONAME libGL.so.1
    INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
