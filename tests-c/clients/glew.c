/* GLEW. */
#include <GL/glxew.h>

#include "loader.h"

BARE_TEST(it_finds_the_versions_and_their_functions) {
    Display *display = XOpenDisplay(NULL);
    Window window = make_window_current(display);
    EXPECT_EQ(glewInit(), GLEW_OK);
    EXPECT(GLEW_VERSION_2_1 && GLEW_ARB_framebuffer_object && GLXEW_VERSION_1_4 && GLXEW_ARB_create_context);
    if (!on_mesa()) EXPECT(GLEW_VERSION_3_3 && !GLEW_VERSION_4_0);
    draw_with_loaded_functions(display, window);
}
