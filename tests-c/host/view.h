/* A window with a current context, through GLX or EGL. */
#include "host.h"
#include "window.h"

#include <EGL/egl.h>
#include <GL/glx.h>

enum api { PLAIN_GLX, GLX_WINDOW_OBJECT, EGL, API_COUNT };

struct view {
    enum api api;
    Display *x11;
    Window window;
    GLXDrawable drawable;
    EGLDisplay egl;
    void *surface, *context;
};

/* A child of the root, with its visual, needs no colormap. */
static inline struct view open_view(enum api api, Display *x11) {
    struct view view = {api, x11, XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, WIDTH, HEIGHT, 0, 0, 0), 0, 0, 0, 0};
    int count;
    XMapWindow(x11, view.window);
    if (api == EGL) {
        EGLConfig config;
        eglInitialize(view.egl = eglGetDisplay(x11), NULL, NULL), eglBindAPI(EGL_OPENGL_API);
        eglChooseConfig(view.egl, (EGLint[]){EGL_DEPTH_SIZE, 1, EGL_NONE}, &config, 1, &count);
        view.context = eglCreateContext(view.egl, config, EGL_NO_CONTEXT, NULL);
        view.surface = eglCreateWindowSurface(view.egl, config, view.window, NULL);
        EXPECT(eglMakeCurrent(view.egl, view.surface, view.surface, view.context));
    } else {
        GLXFBConfig *configs = glXChooseFBConfig(x11, 0, (int[]){GLX_DEPTH_SIZE, 1, GLX_DOUBLEBUFFER, 1, None}, &count);
        view.context = glXCreateNewContext(x11, *configs, GLX_RGBA_TYPE, NULL, True);
        view.drawable = api == PLAIN_GLX ? view.window : glXCreateWindow(x11, *configs, view.window, NULL);
        EXPECT(glXMakeCurrent(x11, view.drawable, view.context));
        XFree(configs);
    }
    return view;
}

static inline void swap(const struct view *view) {
    view->api == EGL ? (void)eglSwapBuffers(view->egl, view->surface) : glXSwapBuffers(view->x11, view->drawable);
}

/* Leaves the X window, and with it any GLXWindow. */
static inline void close_view(const struct view *view) {
    if (view->api == EGL) {
        EXPECT(eglDestroySurface(view->egl, view->surface) && eglDestroyContext(view->egl, view->context));
        EXPECT(eglMakeCurrent(view->egl, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT));
    } else {
        glXDestroyContext(view->x11, view->context);
        EXPECT(glXMakeCurrent(view->x11, None, NULL));
    }
}
