# Builds the tests in tests-c/ against the library that `make` built. docs/testing.md describes them.
cmake_minimum_required(VERSION 3.18)
project(ferrogl_tests C)
enable_testing()

get_filename_component(ROOT .. ABSOLUTE)
get_filename_component(BUILD .. ABSOLUTE BASE_DIR ${CMAKE_BINARY_DIR})
set(TESTS ${ROOT}/tests-c)
option(ON_MESA "Run on the system's Mesa, to check the tests themselves" OFF)
set(FERROGL_LIBRARY ${BUILD}/lib/libGL.so.1 CACHE FILEPATH "The library under test")
set_property(GLOBAL PROPERTY RULE_MESSAGES OFF)
set_property(GLOBAL PROPERTY TARGET_MESSAGES OFF)
add_compile_options(-Wall -Wextra -Werror)

add_library(harness OBJECT ${TESTS}/harness/harness.c)
target_include_directories(harness PUBLIC ${TESTS}/harness ${ROOT}/include)
target_link_libraries(harness PUBLIC m pthread ${CMAKE_DL_LIBS})

if(ON_MESA)
    target_compile_definitions(harness PRIVATE ON_MESA)
    set(instruction_sets mesa)
    # Mesa's libOSMesa and libGL each have gl* functions that serve only their own contexts.
    set(headless_libraries OSMesa GL)
    set(window_libraries GL EGL OSMesa)
else()
    # FERROGL_SIMD is an upper bound, so a set that the CPU lacks would repeat the one below it.
    set(instruction_sets baseline)
    file(STRINGS /proc/cpuinfo cpu_flags REGEX "^flags" LIMIT_COUNT 1)
    if(cpu_flags MATCHES " avx2")
        list(APPEND instruction_sets avx2)
    endif()
    if(cpu_flags MATCHES " avx512bw")
        list(APPEND instruction_sets avx512)
    endif()
    set(headless_libraries ${FERROGL_LIBRARY})
    set(window_libraries ${FERROGL_LIBRARY})
    # With Mesa's drivers hidden, no test can pass on them by accident.
    get_filename_component(libraries ${FERROGL_LIBRARY} DIRECTORY)
    set(environment LD_LIBRARY_PATH=${libraries} LIBGL_DRIVERS_PATH=/nonexistent
        __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent)
endif()

function(test_program name source)
    add_executable(${name} ${TESTS}/${source})
    target_link_libraries(${name} harness ${ARGN})
endfunction()

function(test_run name environment)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES TIMEOUT 120 ENVIRONMENT "${environment}")
endfunction()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${TESTS} ${TESTS}/*.c)
foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    test_program(${name} ${source} ${headless_libraries})
    foreach(simd ${instruction_sets})
        test_run(${name}.${simd} "FERROGL_SIMD=${simd};${environment}" ${name})
    endforeach()
endforeach()

include(window-systems.cmake)
