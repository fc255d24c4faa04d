/* A toolkit opens and closes the library again and again. This program does not link it. */
#include <GL/osmesa.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#define CALL(name) ((__typeof__(&name))dlsym(library, #name))

enum { SIDE = 200, ROUNDS = 12 };

static void draw_stripes(void *library, GLubyte green) {
    __typeof__(&glRectf) rectangle = CALL(glRectf);
    CALL(glColor3f)(1, green / 255.f, 0);
    for (int i = 0; i < 4000; i++) rectangle(i / 2000.f - 1, -1, (i + 1) / 2000.f - 1, 1);
}

/* Closes the library with a context current and work in flight. Returns what went wrong. */
static void *visit(void *round) {
    static const char *names[] = {"libGL.so.1", "libOSMesa.so.8", "libEGL.so.1"};
    static GLubyte pixels[SIDE * SIDE][4];
    GLubyte green = *(int *)round;
    void *library = dlopen(names[green % 3], RTLD_NOW);
    if (!library) return "it does not open";
    CALL(OSMesaMakeCurrent)(CALL(OSMesaCreateContext)(OSMESA_RGBA, NULL), pixels, GL_UNSIGNED_BYTE, SIDE, SIDE);
    if (strncmp((const char *)CALL(glGetString)(GL_RENDERER), "ferrogl", 7)) return "it is another library";
    draw_stripes(library, green);
    CALL(glFinish)();
    for (int i = 0; i < SIDE * SIDE; i++)
        if (memcmp(pixels[i], (GLubyte[]){255, green, 0, 255}, 4)) return "a pixel is wrong";
    draw_stripes(library, 255);
    return dlclose(library) ? "it does not close" : NULL;
}

/* An argument names a library that takes the loader's spare static TLS first. */
int main(int count, char **arguments) {
    if (count > 1 && !dlopen(arguments[1], RTLD_NOW)) return puts(dlerror()), 1;
    for (int round = 0; round < ROUNDS; round++) {
        pthread_t thread;
        void *fault = "no thread starts";
        /* A thread that ends runs the closed library's destructors. */
        if (round % 2) fault = visit(&round);
        else if (!pthread_create(&thread, NULL, visit, &round)) pthread_join(thread, &fault);
        if (fault) return printf("round %d: %s\n", round, (char *)fault), 1;
    }
    return 0;
}
