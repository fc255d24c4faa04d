get_filename_component(_ferrogl_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT TARGET ferrogl::GL)
    add_library(ferrogl::GL SHARED IMPORTED)
    set_target_properties(ferrogl::GL PROPERTIES
        IMPORTED_LOCATION "${_ferrogl_prefix}/lib/ferrogl/libGL.so.1"
        IMPORTED_SONAME libGL.so.1
        INTERFACE_INCLUDE_DIRECTORIES "${_ferrogl_prefix}/include/ferrogl")
endif()
unset(_ferrogl_prefix)
