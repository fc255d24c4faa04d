/* EGL's Wayland platform, as a compositor sees it. */
#include "window.h"

#include "compositor.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <time.h>
#include <wayland-client.h>
#include <wayland-egl.h>

#define FUNCTION(type, name) ((type)eglGetProcAddress(name))
#define EXPECT_EGL_ERROR(call, error) (EXPECT(!(call)), EXPECT_EQ(eglGetError(), error))

static struct wl_display *wayland;
static struct wl_registry *registry;
static struct wl_compositor *maker;
static struct wl_surface *wl_surface;
static struct wl_egl_window *window;
static EGLDisplay display;
static EGLConfig config;
static EGLContext context;
static EGLSurface surface;

static void on_global(void *version, struct wl_registry *from, uint32_t name, const char *interface, uint32_t most) {
    if (!strcmp(interface, "wl_compositor") && most) maker = wl_registry_bind(from, name, &wl_compositor_interface, *(int *)version);
}

static void connect_to_compositor(int version, int has_shm) {
    static const struct wl_registry_listener listener = {.global = on_global};
    wayland = wl_display_connect_to_fd(start_compositor(has_shm));
    wl_registry_add_listener(registry = wl_display_get_registry(wayland), &listener, &version);
    wl_display_roundtrip(wayland);
    wl_surface = wl_compositor_create_surface(maker);
    window = wl_egl_window_create(wl_surface, WIDTH, HEIGHT);
    display = eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, wayland, NULL);
}

static void begin_with(int version, int alpha_bits) {
    EGLint count = 0;
    connect_to_compositor(version, 1);
    EXPECT(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, alpha_bits, EGL_DEPTH_SIZE, 1, EGL_NONE};
    EXPECT(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    context = eglCreateContext(display, config, EGL_NO_CONTEXT, NULL);
    surface = eglCreatePlatformWindowSurface(display, config, window, NULL);
    EXPECT(eglMakeCurrent(display, surface, surface, context));
}

static void begin(void) { begin_with(4, 0); }

static void disconnect(void) {
    if (window) wl_egl_window_destroy(window);
    wl_surface_destroy(wl_surface), wl_compositor_destroy(maker), wl_registry_destroy(registry);
    end_compositor();
    wl_display_disconnect(wayland);
}

static void end(void) {
    EXPECT(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT) && eglTerminate(display));
    disconnect();
}

static const struct commit *swap(void) {
    EXPECT(eglSwapBuffers(display, surface));
    EXPECT(wl_display_roundtrip(wayland) >= 0);
    return &compositor.last;
}

static EGLint query(EGLint name) {
    EGLint value = -1;
    EXPECT(eglQuerySurface(display, surface, name, &value));
    return value;
}

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + now.tv_nsec / 1e9;
}

BARE_TEST(a_swap_commits_the_picture_top_row_first) {
    begin();
    EXPECT(eglGetDisplay((EGLNativeDisplayType)wayland) == display);
    draw_picture();
    const struct commit *shown = swap();
    EXPECT(shown->width == WIDTH && shown->height == HEIGHT && shown->format == WL_SHM_FORMAT_XRGB8888);
    EXPECT(shown->top_left == BLUE && shown->bottom_left == GREEN && shown->bottom_right == BLUE);
    if (!on_mesa()) { /* It has no front buffer here. */
        clear_to(RED), glReadBuffer(GL_FRONT);
        EXPECT_PIXEL(0, 0, 0, 1, 0, 1);
    }
    end();
}

BARE_TEST(a_config_with_alpha_gives_a_translucent_buffer) {
    begin_with(4, 8);
    glClearColor(0.2, 0, 0, 0.4), glClear(GL_COLOR_BUFFER_BIT);
    EXPECT_EQ(swap()->format, WL_SHM_FORMAT_ARGB8888);
    EXPECT_EQ(compositor.last.top_left, 0x66330000);
    end();
}

BARE_TEST(a_resize_applies_to_the_next_frame_and_moves_it_once) {
    for (int version = 3; version <= (on_mesa() ? 4 : 5); version++) { /* Mesa 22 does not know the offset request. */
        int width, height;
        describe("wl_surface version %d", version);
        begin_with(version, 0);
        clear_to(BLUE), swap();
        wl_egl_window_resize(window, 150, 70, -5, 3);
        wl_egl_window_get_attached_size(window, &width, &height);
        EXPECT(width == WIDTH && height == HEIGHT);
        clear_to(RED);
        const struct commit *shown = swap();
        EXPECT(shown->width == 150 && shown->height == 70 && shown->x == -5 && shown->y == 3);
        EXPECT(shown->top_left == RED && shown->bottom_right == RED);
        EXPECT(version < 4 ? shown->surface_rects : shown->rects + shown->surface_rects);
        wl_egl_window_get_attached_size(window, &width, &height);
        EXPECT(width == 150 && height == 70 && query(EGL_WIDTH) == 150 && query(EGL_HEIGHT) == 70);
        clear_to(GREEN), swap();
        EXPECT(shown->x == 0 && shown->y == 0 && shown->bottom_right == GREEN);
        end();
    }
}

static void *resize_window(void *unused) {
    wl_egl_window_resize(window, 100, 90, 0, 0);
    return unused;
}

BARE_TEST(another_thread_may_resize_the_window) {
    pthread_t thread;
    begin();
    clear_to(BLUE), swap();
    pthread_create(&thread, NULL, resize_window, NULL), pthread_join(thread, NULL);
    glViewport(0, 0, 100, 90), draw_picture();
    EXPECT(swap()->width == 100 && compositor.last.top_left == BLUE && compositor.last.bottom_right == BLUE);
    end();
}

BARE_TEST(damage_reaches_the_compositor_from_the_top_left) {
    SKIP_ON_MESA("its software renderer passes on no damage");
    PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap_with = FUNCTION(PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC, "eglSwapBuffersWithDamageKHR");
    EGLint rects[] = {1, 2, 10, 20, WIDTH - 4, -3, 100, 5, 2 * WIDTH, 0, 5, 5};
    begin();
    clear_to(BLUE);
    EXPECT(swap_with(display, surface, rects, 3) && wl_display_roundtrip(wayland) >= 0);
    EXPECT_BYTES(compositor.last.damage, ((int[]){0, 0, WIDTH, HEIGHT}), sizeof(int[4]));
    EXPECT_EQ(query(EGL_BUFFER_AGE_EXT), 1);
    glEnable(GL_SCISSOR_TEST), glScissor(WIDTH - 4, 0, 4, 2), clear_to(RED);
    EXPECT(swap_with(display, surface, rects, 3) && wl_display_roundtrip(wayland) >= 0);
    EXPECT_EQ(compositor.last.rects, 2);
    EXPECT_BYTES(compositor.last.damage, ((int[]){1, HEIGHT - 22, 10, 20, WIDTH - 4, HEIGHT - 2, 4, 2}), sizeof(int[8]));
    EXPECT(compositor.last.top_left == BLUE && compositor.last.bottom_right == RED);
    wl_egl_window_resize(window, 80, 70, 0, 0);
    EXPECT_EQ(query(EGL_BUFFER_AGE_EXT), 0);
    EXPECT(swap_with(display, surface, rects, 3) && wl_display_roundtrip(wayland) >= 0);
    EXPECT_BYTES(compositor.last.damage, ((int[]){0, 0, 80, 70}), sizeof(int[4]));
    end();
}

BARE_TEST(swaps_ask_for_frame_callbacks_unless_the_interval_is_zero) {
    begin();
    for (int i = 0; i < 3; i++) clear_to(RED), swap();
    EXPECT_EQ(compositor.callbacks_asked, 3);
    EXPECT(eglSwapInterval(display, 0));
    for (int i = 0; i < 200; i++) clear_to(i), EXPECT(eglSwapBuffers(display, surface));
    EXPECT(swap()->top_left == 199 || on_mesa()); /* It does not keep the back buffer. */
    EXPECT(compositor.callbacks_asked == 3 && compositor.most_buffers <= 4);
    end();
}

static void count_call(void *calls, struct wl_callback *callback, uint32_t time) {
    (void)time, ++*(int *)calls, wl_callback_destroy(callback);
}

BARE_TEST(the_programs_listeners_run_only_when_it_dispatches) {
    int calls = 0;
    begin();
    wl_callback_add_listener(wl_surface_frame(wl_surface), &(struct wl_callback_listener){count_call}, &calls);
    for (int i = 0; i < 4; i++) clear_to(RED), eglSwapBuffers(display, surface);
    EXPECT_EQ(calls, 0);
    wl_display_roundtrip(wayland);
    EXPECT_EQ(calls, 1);
    end();
}

BARE_TEST(without_frame_callbacks_swaps_are_slow_but_shown) {
    SKIP_ON_MESA("it waits for ever");
    begin();
    compositor.keeps_callbacks = 1;
    const double start = seconds();
    for (int i = 1; i <= 4; i++) clear_to(i), EXPECT_EQ(swap()->top_left, i);
    EXPECT(seconds() - start > 3 / 60.0);
    EXPECT_EQ(compositor.callbacks_asked, 1);
    end();
}

BARE_TEST(a_compositor_that_keeps_its_buffers_gets_new_ones) {
    SKIP_ON_MESA("it crashes");
    begin();
    compositor.keeps_buffers = 1;
    for (int i = 1; i <= 20; i++) clear_to(i), EXPECT_EQ(swap()->top_left, i);
    EXPECT(compositor.most_buffers <= 3);
    end();
}

BARE_TEST(a_frozen_compositor_loses_frames_and_then_gets_a_whole_one) {
    SKIP_ON_MESA("it waits for ever");
    PFNEGLSWAPBUFFERSWITHDAMAGEEXTPROC swap_with = FUNCTION(PFNEGLSWAPBUFFERSWITHDAMAGEEXTPROC, "eglSwapBuffersWithDamageEXT");
    begin();
    eglSwapInterval(display, 0);
    compositor.is_frozen = 1;
    usleep(20000);
    for (int i = 0; i < 7; i++) clear_to(i), EXPECT(eglSwapBuffers(display, surface));
    compositor.is_frozen = 0;
    wl_display_roundtrip(wayland);
    EXPECT(compositor.commits < 7);
    EXPECT(swap_with(display, surface, (EGLint[]){0, 0, 1, 1}, 1) && wl_display_roundtrip(wayland) >= 0);
    EXPECT(compositor.last.top_left == 6 && compositor.last.damage[0][2] == WIDTH);
    end();
}

BARE_TEST(a_dead_compositor_fails_swaps_and_the_context_draws_on) {
    SKIP_ON_MESA("it reports success");
    begin();
    clear_to(BLUE), swap();
    end_compositor();
    for (int i = 0; i < 2; i++) EXPECT_EGL_ERROR(eglSwapBuffers(display, surface), EGL_BAD_NATIVE_WINDOW);
    clear_to(RED);
    EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
    EXPECT(eglTerminate(display));
    EXPECT_EGL_ERROR(eglInitialize(display, NULL, NULL), EGL_NOT_INITIALIZED);
    end();
}

BARE_TEST(a_compositor_without_shared_memory_gives_no_display) {
    connect_to_compositor(4, 0);
    EXPECT_EGL_ERROR(eglInitialize(display, NULL, NULL), EGL_NOT_INITIALIZED);
    disconnect();
}

BARE_TEST(a_destroyed_window_fails_swaps) {
    begin();
    clear_to(BLUE), swap();
    wl_egl_window_destroy(window), window = NULL;
    clear_to(RED);
    EXPECT_EGL_ERROR(eglSwapBuffers(display, surface), EGL_BAD_NATIVE_WINDOW);
    wl_display_roundtrip(wayland);
    EXPECT_EQ(compositor.commits, 1);
    end();
}

BARE_TEST(a_window_has_one_surface_at_a_time) {
    begin();
    clear_to(BLUE), swap();
    EXPECT_EGL_ERROR(eglCreateWindowSurface(display, config, (EGLNativeWindowType)window, NULL), EGL_BAD_ALLOC);
    EXPECT(eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT) && eglDestroySurface(display, surface));
    wl_display_roundtrip(wayland);
    EXPECT_EQ(compositor.buffers, 0);
    wl_egl_window_resize(window, 30, 20, 0, 0);
    surface = eglCreateWindowSurface(display, config, (EGLNativeWindowType)window, NULL);
    EXPECT(eglMakeCurrent(display, surface, surface, context));
    clear_to(RED);
    EXPECT(swap()->width == 30 && compositor.last.top_left == RED);
    end();
}

BARE_TEST(a_program_may_disconnect_before_it_releases_or_terminates) {
    SKIP_ON_MESA("it crashes");
    for (int terminates_first = 0; terminates_first < 2; terminates_first++) {
        begin();
        clear_to(BLUE), swap();
        if (terminates_first) eglTerminate(display);
        disconnect();
        glDrawBuffer(GL_BACK), clear_to(RED), glFinish();
        EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
        EXPECT(eglTerminate(display) && eglReleaseThread());
    }
}

BARE_TEST(what_is_no_window_or_display_is_refused) {
    void *junk[16] = {junk};
    begin();
    EXPECT_EGL_ERROR(eglCreatePlatformWindowSurface(display, config, NULL, NULL), EGL_BAD_NATIVE_WINDOW);
    EXPECT_EGL_ERROR(eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, wayland, (EGLAttrib[]){0x7777, 0, EGL_NONE}), EGL_BAD_ATTRIBUTE);
    if (!on_mesa()) { /* It trusts them, and has another error for a pixmap. */
        EXPECT_EGL_ERROR(eglCreatePlatformPixmapSurface(display, config, junk, NULL), EGL_BAD_PARAMETER);
        EXPECT_EGL_ERROR(eglCreatePlatformWindowSurface(display, config, junk, NULL), EGL_BAD_NATIVE_WINDOW);
        EXPECT_EGL_ERROR(eglCreatePlatformWindowSurface(display, config, wl_surface, NULL), EGL_BAD_NATIVE_WINDOW);
        EXPECT_EGL_ERROR(eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, junk, NULL), EGL_BAD_PARAMETER);

        int ends[2];
        socketpair(AF_UNIX, SOCK_STREAM, 0, ends);
        struct wl_display *other = wl_display_connect_to_fd(ends[0]);
        struct wl_proxy *foreign = wl_proxy_create((struct wl_proxy *)other, &wl_surface_interface);
        struct wl_egl_window *elsewhere = wl_egl_window_create((struct wl_surface *)foreign, 8, 8);
        EXPECT_EGL_ERROR(eglCreatePlatformWindowSurface(display, config, elsewhere, NULL), EGL_BAD_NATIVE_WINDOW);
        wl_egl_window_destroy(elsewhere), wl_proxy_destroy(foreign), wl_display_disconnect(other), close(ends[1]);
    }
    end();
}
