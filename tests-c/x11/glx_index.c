/* Colour index mode on an 8-bit PseudoColor screen. */
#include "window.h"

#include <GL/glx.h>

BARE_TEST(indices_reach_the_window_unchanged) {
    Display *display = XOpenDisplay(NULL);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_BUFFER_SIZE, 8, GLX_DOUBLEBUFFER, None});
    if (!EXPECT(visual && visual->class == PseudoColor)) return;
    Window window = open_window(display, visual, 0, 63, HEIGHT);
    EXPECT(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
    EXPECT_GET_INTS(GL_INDEX_MODE, 1);
    EXPECT_GET_INTS(GL_INDEX_BITS, 8);
    glClearIndex(37);
    glClear(GL_COLOR_BUFFER_BIT);
    glIndexi(201);
    glRectf(-1, -1, 0, 0);
    glXSwapBuffers(display, window);
    EXPECT_EQ(raw_pixel(display, window, 0, HEIGHT - 1), 201);
    EXPECT_EQ(raw_pixel(display, window, 62, HEIGHT - 1), 37);
    EXPECT_EQ(raw_pixel(display, window, 0, 0), 37);
    XFree(visual);
    XCloseDisplay(display);
}

BARE_TEST(rgba_programs_get_a_true_color_visual) {
    Display *display = XOpenDisplay(NULL);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, None});
    if (!EXPECT(visual && visual->class == TrueColor)) return;
    Window window = open_window(display, visual, 0, WIDTH, HEIGHT);
    glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));
    clear_to(RED | BLUE);
    glFlush();
    EXPECT_EQ(raw_pixel(display, window, 5, 5), visual->red_mask | visual->blue_mask);
    XFree(visual);
    XCloseDisplay(display);
}
