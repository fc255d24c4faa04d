# The tests of opengl32.dll itself. The programs beside the DLL load it in place of Wine's.
get_filename_component(libraries ${FERROGL_LIBRARY} DIRECTORY)
configure_file(${libraries}/opengl32.dll opengl32.dll COPYONLY)

test_program(wgl windows/wgl.c ${FERROGL_LIBRARY} gdi32)
test_run(wgl "" wgl)

add_executable(unload ${TESTS}/windows/unload.c)
target_include_directories(unload PRIVATE ${ROOT}/include)
test_run(unload "" unload)

# The stock headers and import library.
add_executable(win32_demo ${ROOT}/demos/win32.c)
target_link_libraries(win32_demo opengl32 gdi32)
test_run(win32_demo "" win32_demo 3)
