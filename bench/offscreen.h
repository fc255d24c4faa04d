/* A pbuffer with depth and stencil, and a clock. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static inline double seconds_on(clockid_t clock) {
    struct timespec t;
    clock_gettime(clock, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

/* Replaces the current context with a new one. */
static inline void start_afresh(int width, int height) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLint count, wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_DEPTH_SIZE, 24,
                              EGL_STENCIL_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_NONE};
    EGLConfig config;
    if (!eglInitialize(display, NULL, NULL) || !eglChooseConfig(display, wanted, &config, 1, &count)) exit(1);
    eglBindAPI(EGL_OPENGL_API);
    EGLSurface surface = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE});
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL);
    if (!eglMakeCurrent(display, surface, surface, context)) exit(1);
    eglDestroySurface(display, surface);
    eglDestroyContext(display, context);
}

static inline double frames_a_second(void (*draw)(void), double seconds) {
    draw(), glFinish();
    int frames = 0;
    double start = seconds_on(CLOCK_MONOTONIC);
    do draw(), glFinish(), frames++;
    while (seconds_on(CLOCK_MONOTONIC) - start < seconds);
    if (glGetError()) fprintf(stderr, "a GL error was raised\n"), exit(1);
    return frames / (seconds_on(CLOCK_MONOTONIC) - start);
}
