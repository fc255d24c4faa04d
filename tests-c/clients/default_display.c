/* Prints what EGL's displays can draw into when the program passes no connection. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>

static const char *surfaces(EGLDisplay display) {
    EGLint count = 0;
    if (!eglInitialize(display, NULL, NULL)) return "nothing";
    eglChooseConfig(display, (EGLint[]){EGL_SURFACE_TYPE, EGL_WINDOW_BIT, EGL_NONE}, NULL, 0, &count);
    eglTerminate(display);
    return count ? "windows" : "pbuffers";
}

int main(void) {
    printf("wayland: %s, ", surfaces(eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, EGL_DEFAULT_DISPLAY, NULL)));
    printf("default: %s\n", surfaces(eglGetDisplay(EGL_DEFAULT_DISPLAY)));
}
