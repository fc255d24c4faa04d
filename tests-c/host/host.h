/* Helpers for the tests of living in someone else's process. */
#ifndef HOST_H
#define HOST_H

#define _GNU_SOURCE
#include "harness.h"

#include <GL/osmesa.h>
#include <dirent.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

/* Several tiles. */
enum { SIDE = 200 };

struct canvas {
    OSMesaContext context;
    GLubyte pixels[SIDE * SIDE][4];
};

static inline struct canvas *open_canvas(OSMesaContext share) {
    struct canvas *canvas = calloc(1, sizeof *canvas);
    canvas->context = OSMesaCreateContext(OSMESA_RGBA, share);
    OSMesaMakeCurrent(canvas->context, canvas->pixels, GL_UNSIGNED_BYTE, SIDE, SIDE);
    return canvas;
}

static inline void close_canvas(struct canvas *canvas) { OSMesaDestroyContext(canvas->context), free(canvas); }

/* Fills the viewport with enough primitives for workers to take some, and leaves them in flight. */
static inline void draw_stripes(GLubyte green) {
    glColor3ub(255, green, 0);
    for (int i = 0; i < 4000; i++) glRectf(i / 2000.f - 1, -1, (i + 1) / 2000.f - 1, 1);
}

static inline int shows_stripes(const struct canvas *canvas, GLubyte green) {
    glFinish();
    for (int i = 0; i < SIDE * SIDE; i++)
        if (memcmp(canvas->pixels[i], (GLubyte[]){255, green, 0, 255}, 4)) return 0;
    return 1;
}

static inline int can_draw(GLubyte green) {
    struct canvas *canvas = open_canvas(NULL);
    draw_stripes(green);
    int is_right = shows_stripes(canvas, green);
    close_canvas(canvas);
    return is_right;
}

/* The child's status says whether its expectations held. The alarm ends one that hangs. */
static inline pid_t start_child(void (*body)(void)) {
    pid_t child = fork();
    if (child) return child;
    int inherited = failure_count();
    alarm(SECONDS_A_TEST * 5 / 6);
    body();
    exit(failure_count() != inherited);
}

static inline int status_of(pid_t child) {
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

/* Runs in a child process, which finds the library unused if all the file's tests are of this kind. */
#define PROCESS_TEST(name) \
    static void name(void); \
    BARE_TEST(name) { EXPECT_EQ(status_of(start_child(name)), 0); } \
    static void name(void)

static inline pthread_t start_thread(void *(*body)(void *), void *argument) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, body, argument)) abort();
    return thread;
}

static inline int count_entries(const char *path) {
    DIR *directory = opendir(path);
    int count = 0;
    for (struct dirent *entry; (entry = readdir(directory));) count += entry->d_name[0] != '.';
    closedir(directory);
    return count;
}

#endif
