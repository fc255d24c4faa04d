/* Asks for something that ferrogl lacks, by its argument, and then crashes as a careless program would. */
#include <EGL/egl.h>
#include <GL/glx.h>
#include <GL/osmesa.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>

int main(int count, char **arguments) {
    const char *wish = arguments[count - 1];
    if (!strcmp(wish, "version")) {
        OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 4, OSMESA_CONTEXT_MINOR_VERSION, 5, 0}, NULL);
        OSMesaCreateContext(OSMESA_RGBA, NULL);
    } else if (!strcmp(wish, "visual")) {
        glXChooseVisual(XOpenDisplay(NULL), 0, (int[]){GLX_RGBA, GLX_DEPTH_SIZE, 1, GLX_SAMPLES, 16, None});
    } else if (!strcmp(wish, "combination")) {
        glXChooseFBConfig(XOpenDisplay(NULL), 0, (int[]){GLX_ACCUM_RED_SIZE, 1, GLX_SAMPLES, 4, None}, &count);
    } else {
        EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
        eglInitialize(display, NULL, NULL), eglChooseConfig(display, (EGLint[]){EGL_RED_SIZE, 10, EGL_NONE}, NULL, 0, &count);
    }
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    return raise(SIGSEGV);
}
