/* Helpers for the tests that run on an X server. */
#ifndef WINDOW_H
#define WINDOW_H

#include "harness.h"

#include <X11/Xlib.h>
#include <X11/Xutil.h>

enum { BLACK = 0, RED = 0xFF0000, GREEN = 0xFF00, BLUE = 0xFF, WHITE = 0xFFFFFF };

static inline Window open_window(Display *display, const XVisualInfo *visual, int x, int width, int height) {
    Window root = DefaultRootWindow(display);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, x, 0, width, height, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel | CWBackPixel, &attributes);
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

static inline unsigned long raw_pixel(Display *display, Drawable drawable, int x, int y) {
    XImage *image = XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return pixel;
}

/* What the server holds at x, y from the top left, as 0xRRGGBB. */
static inline int shown(Display *display, Drawable drawable, int x, int y) {
    XColor color = {.pixel = raw_pixel(display, drawable, x, y) & 0xFFFFFF};
    XQueryColor(display, DefaultColormap(display, DefaultScreen(display)), &color);
    return color.red >> 8 << 16 | color.green >> 8 << 8 | color.blue >> 8;
}

static inline int count_mappings(const char *name) {
    FILE *maps = fopen("/proc/self/maps", "r");
    int count = 0;
    for (char line[512]; fgets(line, sizeof line, maps);) count += strstr(line, name) != NULL;
    fclose(maps);
    return count;
}

static inline void clear_to(int color) {
    glClearColor((color >> 16) / 255.0f, (color >> 8 & 255) / 255.0f, (color & 255) / 255.0f, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

/* Blue, with a green lower left quarter that hides a red one behind it. */
static inline void draw_picture(void) {
    clear_to(BLUE);
    glEnable(GL_DEPTH_TEST);
    glColor3f(0, 1, 0);
    glRectf(-1, -1, 0, 0);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 0, 0);
    glDisable(GL_DEPTH_TEST);
}

static inline void expect_picture(Display *display, Drawable drawable, int width, int height) {
    EXPECT_EQ(shown(display, drawable, 1, height - 1), GREEN);
    EXPECT_EQ(shown(display, drawable, width / 2 - 1, height / 2), GREEN);
    EXPECT_EQ(shown(display, drawable, width / 2, height / 2), BLUE);
    EXPECT_EQ(shown(display, drawable, 1, height / 2 - 1), BLUE);
    EXPECT_EQ(shown(display, drawable, width - 1, 0), BLUE);
    if (!on_mesa()) EXPECT_CONTAINS(glGetString(GL_RENDERER), "ferrogl");
}

#endif
