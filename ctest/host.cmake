# The promises to the process that loads the library. Mesa does not make them.
if(ON_MESA)
    return()
endif()

# There are workers even on a machine with one core.
list(APPEND environment FERROGL_THREADS=3)

file(GLOB sources CONFIGURE_DEPENDS ${TESTS}/host/*.c)
list(FILTER sources EXCLUDE REGEX "/(leaks|reopen|tls-hog|x-server)[.]c$")
foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    test_program(${name} host/${name}.c ${FERROGL_LIBRARY})
    test_run(${name} "${environment}" ${name})
endforeach()
if(COMMAND window_test)
    window_test(leaks host/leaks.c full)
    # Freed blocks in a thread's cache would count as used.
    set_property(TEST leaks.full APPEND PROPERTY ENVIRONMENT GLIBC_TUNABLES=glibc.malloc.tcache_count=0)
    window_test(x-server host/x-server.c "full;bare")
endif()

add_executable(reopen ${TESTS}/host/reopen.c)
target_include_directories(reopen PRIVATE ${ROOT}/include)
target_link_libraries(reopen ${CMAKE_DL_LIBS} pthread)
test_run(reopen "${environment}" reopen)
add_library(tls-hog MODULE ${TESTS}/host/tls-hog.c)
add_dependencies(reopen tls-hog)
test_run(reopen.crowded "${environment}" reopen $<TARGET_FILE:tls-hog>)

enable_language(CXX)
add_executable(exception ${TESTS}/host/exception.cpp)
target_include_directories(exception PRIVATE ${ROOT}/include)
target_link_libraries(exception ${FERROGL_LIBRARY})
test_run(exception "${environment}" exception)
