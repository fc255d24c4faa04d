/* The rendering threads inside a host's process. */
#include "harness.h"

#include <GL/osmesa.h>
#include <pthread.h>

enum { SIDE = 200 };

/* Enough primitives for workers to take some, left in the queue. */
static void draw_stripes(GLubyte green) {
    glColor3ub(255, green, 0);
    for (int i = 0; i < 4000; i++) glRectf(i / 2000.f - 1, -1, (i + 1) / 2000.f - 1, 1);
}

static void *draw_in_own_context(void *argument) {
    GLubyte *green = argument, *pixels = calloc(SIDE * SIDE, 4);
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIDE, SIDE);
    draw_stripes(*green);
    glFinish();
    int wrong = 0;
    for (int i = 0; i < SIDE * SIDE; i++) wrong |= pixels[4 * i + 1] != *green;
    OSMesaDestroyContext(context);
    free(pixels);
    return wrong ? NULL : argument;
}

BARE_TEST(sixteen_threads_with_small_stacks_draw_at_once) {
    SKIP_ON_MESA("its compiler may need a larger stack");
    pthread_t threads[16];
    GLubyte greens[16];
    pthread_attr_t small;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 128 << 10);
    for (int i = 0; i < COUNT(threads); i++) {
        greens[i] = 10 + 15 * i;
        EXPECT_EQ(pthread_create(&threads[i], &small, draw_in_own_context, &greens[i]), 0);
    }
    for (int i = 0; i < COUNT(threads); i++) {
        void *result = NULL;
        pthread_join(threads[i], &result);
        EXPECT(result);
    }
}

#ifndef _WIN32
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

TEST(a_forked_child_finishes_the_frame_and_draws_on) {
    SKIP_ON_MESA("its threads do not survive a fork");
    for (int round = 0; round < 10; round++) {
        draw_stripes(255);
        pid_t child = fork();
        if (child == 0) {
            alarm(30);
            int inherited = count_pixels(1, 1, 0, 1);
            draw_stripes(0);
            _exit(inherited != WIDTH * HEIGHT || count_pixels(1, 0, 0, 1) != WIDTH * HEIGHT);
        }
        int status = -1;
        waitpid(child, &status, 0);
        EXPECT_EQ(status, 0);
        EXPECT_RECT(0, 0, WIDTH, HEIGHT, 1, 1, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
    }
}

/* If a worker took the signal, it would end the process. */
TEST(a_signal_that_the_host_blocks_stays_pending) {
    draw_stripes(0);
    glFinish();
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &blocked, NULL);
    kill(getpid(), SIGUSR1);
    int taken = 0;
    sigwait(&blocked, &taken);
    EXPECT_EQ(taken, SIGUSR1);
}
#endif
