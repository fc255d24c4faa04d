/* EGL on a program's XCB connection. Xlib only looks at the result. */
#include "window.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <xcb/xcb.h>

#define EXPECT_EGL_ERROR(call, error) (EXPECT(!(call)), EXPECT_EQ(eglGetError(), error))

static void wait_for_server(xcb_connection_t *xcb) { free(xcb_get_input_focus_reply(xcb, xcb_get_input_focus(xcb), NULL)); }

static EGLDisplay on_screen(xcb_connection_t *xcb, int screen) {
    return eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, xcb, (EGLAttrib[]){EGL_PLATFORM_XCB_SCREEN_EXT, screen, EGL_NONE});
}

BARE_TEST(a_window_shows_frames_and_follows_its_size) {
    Display *onlooker = XOpenDisplay(NULL);
    xcb_connection_t *xcb = xcb_connect(NULL, NULL);
    xcb_screen_t *screen = xcb_setup_roots_iterator(xcb_get_setup(xcb)).data;
    EGLDisplay display = on_screen(xcb, 0);
    EGLConfig config;
    EGLint count = 0, visual = 0;
    EXPECT(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API) && on_screen(xcb, 0) == display);
    EXPECT(eglChooseConfig(display, (EGLint[]){EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_DEPTH_SIZE, 1, EGL_NONE}, &config, 1, &count));
    EXPECT(eglGetConfigAttrib(display, config, EGL_NATIVE_VISUAL_ID, &visual) && visual == (EGLint)screen->root_visual);

    /* What follows the ID is no part of it. */
    xcb_window_t window[] = {xcb_generate_id(xcb), ~0u};
    xcb_create_window(xcb, screen->root_depth, *window, screen->root, 0, 0, WIDTH, HEIGHT, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, visual, 0, NULL);
    xcb_map_window(xcb, *window);
    EGLSurface surface = eglCreatePlatformWindowSurface(display, config, window, NULL);
    EXPECT(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, NULL)));
    for (uint32_t width = WIDTH; width < 200; width += 100) {
        xcb_configure_window(xcb, *window, XCB_CONFIG_WINDOW_WIDTH, &width);
        eglSwapBuffers(display, surface);
        glViewport(0, 0, width, HEIGHT), draw_picture();
        EXPECT(eglSwapBuffers(display, surface));
        wait_for_server(xcb);
        expect_picture(onlooker, *window, width, HEIGHT);
    }
    EXPECT(!xcb_poll_for_event(xcb));
    EXPECT(eglTerminate(display));
    if (on_mesa()) eglReleaseThread(); /* It would use the freed connection. */
    xcb_disconnect(xcb);
    EXPECT(eglReleaseThread());
}

BARE_TEST(the_default_display_connects_by_itself) {
    EXPECT_CONTAINS(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS), "EGL_EXT_platform_xcb");
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, EGL_DEFAULT_DISPLAY, NULL);
    EGLint count = 0;
    EXPECT(eglInitialize(display, NULL, NULL));
    EXPECT(eglChooseConfig(display, (EGLint[]){EGL_SURFACE_TYPE, EGL_WINDOW_BIT, EGL_NONE}, NULL, 0, &count) && count > 0);
    EXPECT(eglTerminate(display));
}

BARE_TEST(bad_screens_and_connections_are_refused) {
    SKIP_ON_MESA("it checks neither at once");
    xcb_connection_t *xcb = xcb_connect(NULL, NULL), *failed = xcb_connect("no display", NULL);
    EXPECT_EGL_ERROR(on_screen(xcb, 1), EGL_BAD_ATTRIBUTE);
    EXPECT_EGL_ERROR(eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, xcb, (EGLAttrib[]){EGL_PLATFORM_X11_SCREEN_EXT, 0, EGL_NONE}), EGL_BAD_ATTRIBUTE);
    EXPECT_EGL_ERROR(eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, XOpenDisplay(NULL), NULL), EGL_BAD_PARAMETER);
    EXPECT_EGL_ERROR(eglInitialize(on_screen(failed, 0), NULL, NULL), EGL_NOT_INITIALIZED);
    xcb_disconnect(xcb), xcb_disconnect(failed);
}
