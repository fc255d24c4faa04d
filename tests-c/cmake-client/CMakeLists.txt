# A user's project, which finds an installed ferrogl or fetches it from FERROGL_URL.
cmake_minimum_required(VERSION 3.14)
project(client C)

if(FERROGL_URL)
    include(FetchContent)
    FetchContent_Declare(ferrogl GIT_REPOSITORY ${FERROGL_URL} GIT_TAG ${FERROGL_COMMIT})
    FetchContent_MakeAvailable(ferrogl)
else()
    find_package(ferrogl 0.1 REQUIRED)
endif()

foreach(name client es_client)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} ferrogl::GL)
endforeach()
