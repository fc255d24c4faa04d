/* A forked child draws on, whatever the parent's threads were doing. */
#include "host.h"

#include <EGL/egl.h>

static struct canvas *canvas;
static atomic_int is_over;

static void finish_the_frame_and_draw_on(void) {
    EXPECT(shows_stripes(canvas, 10));
    draw_stripes(20);
    EXPECT(shows_stripes(canvas, 20));
    EXPECT(count_entries("/proc/self/task") > 1);
}

static void fork_mid_frame(int rounds, void (*child)(void)) {
    canvas = open_canvas(NULL);
    for (int round = 0; round < rounds; round++) {
        glClear(GL_COLOR_BUFFER_BIT);
        for (int layer = round % 8; layer >= 0; layer--) draw_stripes(10 + layer);
        if (round % 5 == 4) glFlush();
        if (!EXPECT_EQ(status_of(start_child(child)), 0)) break;
        EXPECT(shows_stripes(canvas, 10));
    }
}

static void fork_again(void) { fork_mid_frame(2, finish_the_frame_and_draw_on); }

PROCESS_TEST(child_and_parent_both_finish_the_frame) { fork_mid_frame(20, finish_the_frame_and_draw_on); }
PROCESS_TEST(a_child_can_fork_in_turn) { fork_mid_frame(2, fork_again); }

static void *keep_drawing(void *wrong) {
    while (!is_over) *(int *)wrong += !can_draw(30);
    return NULL;
}

/* These spend most of their time in the tables that all threads share. */
static int look_things_up(void) {
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    return !OSMesaGetColorBuffer((OSMesaContext)&display, NULL, NULL, NULL, NULL) &&
           eglInitialize(display, NULL, NULL) && !eglDestroyContext(display, &display);
}

static void *keep_looking_up(void *wrong) {
    while (!is_over) *(int *)wrong += !look_things_up();
    return NULL;
}

static void use_old_and_new_contexts(void) {
    finish_the_frame_and_draw_on();
    EXPECT(can_draw(40) && look_things_up());
}

static void fork_beside(void *(*other)(void *)) {
    int wrong = 0;
    setenv("EGL_PLATFORM", "surfaceless", 1);
    pthread_t thread = start_thread(other, &wrong);
    fork_mid_frame(40, use_old_and_new_contexts);
    is_over = 1;
    pthread_join(thread, NULL);
    EXPECT_EQ(wrong, 0);
}

PROCESS_TEST(fork_while_another_thread_draws) { fork_beside(keep_drawing); }
PROCESS_TEST(fork_while_another_thread_is_in_the_window_system) { fork_beside(keep_looking_up); }
