/* Opens the libraries that its arguments name, one for GLX and one for GL, and draws through them alone. */
#include <GL/glx.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>

#define CALL(name) ((__typeof__(&name))dlsym(#name[2] == 'X' ? glx : gl, #name))

static void *glx, *gl;

static void *draw(void *unused) {
    Display *display = XOpenDisplay(NULL);
    int count;
    GLXFBConfig *configs = CALL(glXChooseFBConfig)(display, 0, (int[]){GLX_RED_SIZE, 8, None}, &count);
    GLXPbuffer pbuffer = CALL(glXCreatePbuffer)(display, *configs, (int[]){GLX_PBUFFER_WIDTH, 1, GLX_PBUFFER_HEIGHT, 1, None});
    GLXContext context = CALL(glXCreateNewContext)(display, *configs, GLX_RGBA_TYPE, NULL, True);
    for (int round = 0; round < 2; round++) {
        GLubyte pixel[4] = {0};
        CALL(glXMakeCurrent)(display, None, NULL), CALL(glXMakeCurrent)(display, pbuffer, context);
        CALL(glColor3f)(0, 1, round), CALL(glRectf)(-1, -1, 1, 1), CALL(glReadPixels)(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
        if (CALL(glXGetCurrentDisplay)() != display || pixel[1] != 255 || pixel[2] != 255 * round) return "it drew nothing";
    }
    return puts((const char *)CALL(glGetString)(GL_RENDERER)), unused;
}

int main(int count, char **arguments) {
    if (count != 3 || !(glx = dlopen(arguments[1], RTLD_NOW)) || !(gl = dlopen(arguments[2], RTLD_NOW))) return puts(dlerror()), 1;
    pthread_t thread;
    void *fault = draw(NULL);
    if (!fault) pthread_create(&thread, NULL, draw, NULL), pthread_join(thread, &fault);
    return fault ? puts(fault), 1 : 0;
}
