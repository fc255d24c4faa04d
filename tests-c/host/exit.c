/* Processes and threads that end with work in flight, and draw while they end. */
#include "host.h"

enum { CHOSEN_STATUS = 42 };
static struct canvas *canvas;
static atomic_int frames;

static void *leave_mid_frame(void *unused) {
    canvas = open_canvas(unused);
    for (int layer = 0; layer < 8; layer++) draw_stripes(10);
    exit(CHOSEN_STATUS);
}

static void *draw_for_ever(void *unused) {
    for (open_canvas(unused);; frames++) draw_stripes(20), glFinish();
    return NULL;
}

static void finish_and_draw_more(void) {
    int is_right = shows_stripes(canvas, 10);
    close_canvas(canvas);
    if (!is_right || !can_draw(30)) _exit(1);
}

static void from_main(void) { leave_mid_frame(NULL); }
static void from_another_thread(void) { start_thread(leave_mid_frame, NULL), pause(); }
static void from_main_with_a_handler(void) { atexit(finish_and_draw_more), from_main(); }
static void from_another_thread_with_a_handler(void) { atexit(finish_and_draw_more), from_another_thread(); }

static void while_others_draw(void) {
    start_thread(draw_for_ever, NULL), start_thread(draw_for_ever, NULL);
    while (frames < 2) usleep(100);
    from_main_with_a_handler();
}

BARE_TEST(exit_with_work_in_flight_keeps_its_status_and_handlers_can_draw) {
    void (*ways[])(void) = {from_main, from_another_thread, from_main_with_a_handler,
                            from_another_thread_with_a_handler, while_others_draw};
    for (int i = 0; i < 5 * COUNT(ways); i++) {
        describe("way %d", i % COUNT(ways));
        EXPECT_EQ(status_of(start_child(ways[i % COUNT(ways)])), W_EXITCODE(CHOSEN_STATUS, 0));
    }
}

static void *end_mid_frame(void *key) {
    canvas = open_canvas(NULL);
    draw_stripes(10);
    if (key) pthread_setspecific(*(pthread_key_t *)key, canvas);
    return NULL;
}

PROCESS_TEST(a_context_left_current_by_an_ended_thread_keeps_its_work) {
    pthread_join(start_thread(end_mid_frame, NULL), NULL);
    EXPECT(OSMesaMakeCurrent(canvas->context, canvas->pixels, GL_UNSIGNED_BYTE, SIDE, SIDE));
    EXPECT(shows_stripes(canvas, 10));
}

static void finish_in_destructor(void *own) { frames += shows_stripes(own, 10) && can_draw(30); }

/* Destructors run in the order of their keys. The first key is older than the library's, the second younger. */
PROCESS_TEST(a_thread_destructor_still_has_the_context) {
    for (int round = 1; round <= 2; round++) {
        pthread_key_t key;
        pthread_key_create(&key, finish_in_destructor);
        pthread_join(start_thread(end_mid_frame, &key), NULL);
        EXPECT_EQ(frames, round);
    }
}

static void *take_turn(void *green) {
    if (OSMesaMakeCurrent(canvas->context, canvas->pixels, GL_UNSIGNED_BYTE, SIDE, SIDE)) draw_stripes(*(int *)green);
    return NULL;
}

PROCESS_TEST(a_frame_passes_from_thread_to_thread) {
    canvas = open_canvas(NULL);
    glEnable(GL_BLEND), glBlendFunc(GL_ONE, GL_ONE);
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    for (int green = 1; green <= 10; green++) pthread_join(start_thread(take_turn, &green), NULL);
    take_turn(&(int){100});
    EXPECT(shows_stripes(canvas, 155));
}
