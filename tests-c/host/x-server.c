/* Windows and connections that change or vanish under a frame, and the host's X error handler. */
#include "view.h"

#include <EGL/eglext.h>
#include <errno.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/shm.h>
#include <sys/syscall.h>

static atomic_int errors[256], is_over;
static enum api api;

static int count_error(Display *x11, XErrorEvent *event) { return (void)x11, ++errors[event->error_code]; }

/* Xlib's own handlers stay in place, so any error that reaches them ends the process with status 1. */
#define VIEW_TEST(name) \
    static void name(struct view *view); \
    static void open_for_##name(void) { \
        struct view view = open_view(api, XOpenDisplay(NULL)); \
        draw_picture(), swap(&view), name(&view); \
    } \
    BARE_TEST(name) { \
        for (api = 0; api < API_COUNT; api++) describe("API %d", api), EXPECT_EQ(status_of(start_child(open_for_##name)), 0); \
    } \
    static void name(struct view *view)

static void draw_frames(const struct view *view) {
    for (int frame = 0; frame < 4; frame++) glViewport(0, 0, 99 + frame, 99), draw_stripes(255), swap(view);
    draw_stripes(0);
    EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
    EXPECT_ERROR(GL_NO_ERROR);
}

static void expect_a_new_view_to_work(Display *x11) {
    struct view view = open_view(api, x11);
    draw_picture(), swap(&view);
    expect_picture(x11, view.window, WIDTH, HEIGHT);
}

VIEW_TEST(a_window_is_destroyed_mid_frame) {
    Display *manager = XOpenDisplay(NULL);
    draw_stripes(0);
    XDestroyWindow(manager, view->window), XSync(manager, False);
    draw_frames(view);
    close_view(view);
    expect_a_new_view_to_work(view->x11);
}

VIEW_TEST(a_window_is_resized_mid_frame) {
    static const int sizes[][2] = {{602, 470}, {4, 4}, {130, 22}, {WIDTH, HEIGHT}};
    Display *manager = XOpenDisplay(NULL);
    for (int i = 0; i < 2 * COUNT(sizes); i++) {
        int width = sizes[i % COUNT(sizes)][0], height = sizes[i % COUNT(sizes)][1];
        draw_stripes(0);
        XResizeWindow(manager, view->window, width, height), XSync(manager, False);
        /* The frame in flight meets the new size either at its swap or at the viewport call. */
        if (i < COUNT(sizes)) draw_stripes(255), swap(view);
        glViewport(0, 0, width, height);
        draw_picture(), swap(view);
        expect_picture(view->x11, view->window, width, height);
    }
}

VIEW_TEST(one_swap_notices_a_window_managers_resize_and_the_program_gets_no_events) {
    Display *manager = XOpenDisplay(NULL);
    for (int width = 100; width <= 300; width += 100) {
        for (int frame = 0; frame < 20; frame++) swap(view);
        XResizeWindow(manager, view->window, width, HEIGHT), XSync(manager, False), XSync(manager, False);
        swap(view), clear_to(RED);
        EXPECT_PIXEL(width - 1, 0, 1, 0, 0, 1);
    }
    XSync(view->x11, False);
    EXPECT_EQ(XPending(view->x11), 0);
}

VIEW_TEST(the_server_drops_the_connection_mid_frame) {
    Display *manager = XOpenDisplay(NULL);
    draw_stripes(0);
    XKillClient(manager, view->window), XSync(manager, False);
    draw_frames(view);
    close_view(view);
    expect_a_new_view_to_work(manager);
}

/* Long enough for swaps to stop waiting for their frames. It ends on the usual picture. */
static void animate(const struct view *view) {
    for (int frame = 0; frame < 40; frame++) draw_stripes(frame), swap(view), XPending(view->x11), usleep(frame == 18 ? 20000 : 3000);
    for (int layer = 0; layer < 10; layer++) draw_stripes(layer);
    draw_picture(), swap(view);
}

VIEW_TEST(requests_never_overtake_an_animation) {
    Display *other = XOpenDisplay(NULL);
    animate(view);
    expect_picture(view->x11, view->window, WIDTH, HEIGHT);
    animate(view), glFinish(), XSync(view->x11, False);
    expect_picture(other, view->window, WIDTH, HEIGHT);
    animate(view), clear_to(RED);
    if (api != EGL) {
        glReadBuffer(GL_FRONT);
        EXPECT_PIXEL(0, 0, 0, 1, 0, 1);
    }
}

VIEW_TEST(the_last_frame_of_an_animation_arrives_by_itself) {
    Display *other = XOpenDisplay(NULL);
    animate(view);
    for (int tries = 0; tries < 3000 && shown(other, view->window, WIDTH - 1, 0) != BLUE; tries++) usleep(10000);
    expect_picture(other, view->window, WIDTH, HEIGHT);
}

VIEW_TEST(an_animation_goes_on_while_the_program_has_grabbed_the_server) {
    for (int is_under_way = 0; is_under_way < 2; is_under_way++) {
        if (is_under_way) animate(view);
        XGrabServer(view->x11), animate(view);
        expect_picture(view->x11, view->window, WIDTH, HEIGHT);
        XUngrabServer(view->x11), XSync(view->x11, False), usleep(50000);
        expect_picture(view->x11, view->window, WIDTH, HEIGHT);
    }
}

VIEW_TEST(an_animation_outlives_its_window_and_its_display) {
    Display *manager = XOpenDisplay(NULL);
    animate(view);
    XDestroyWindow(manager, view->window), XSync(manager, False);
    animate(view);
    int descriptors = count_entries("/proc/self/fd");
    XCloseDisplay(view->x11);
    EXPECT(count_entries("/proc/self/fd") < descriptors);
    expect_a_new_view_to_work(manager);
}

static int long_sleeps;

/* Counts the library's waits for a retrace, and skips them. */
int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
    struct timespec now = {0};
    if (flags & TIMER_ABSTIME) clock_gettime(clock, &now);
    if ((time->tv_sec - now.tv_sec) * 1e9 + time->tv_nsec - now.tv_nsec > 1e7) return long_sleeps++, 0;
    return syscall(SYS_clock_nanosleep, clock, flags, time, left) ? errno : 0;
}

int nanosleep(const struct timespec *time, struct timespec *left) { return clock_nanosleep(CLOCK_MONOTONIC, 0, time, left) ? -1 : 0; }

static int swaps_wait(const struct view *view) {
    long_sleeps = 0;
    for (int frame = 0; frame < 300 && !long_sleeps; frame++) swap(view);
    return long_sleeps > 0;
}

VIEW_TEST(only_a_swap_interval_that_was_asked_for_paces) {
    unsetenv("vblank_mode");
    EXPECT(!swaps_wait(view));
    if (api == EGL) eglSwapInterval(view->egl, 1);
    else ((int (*)(int))glXGetProcAddress((const GLubyte *)"glXSwapIntervalSGI"))(1);
    EXPECT(swaps_wait(view));
    setenv("vblank_mode", "0", 1);
    EXPECT(!swaps_wait(view));
}

static int has_shared_memory(Display *x11) {
    int unused;
    return XQueryExtension(x11, "MIT-SHM", &unused, &unused, &unused);
}

/* With this, no descriptor can be passed, and trying to would raise SIGXFSZ. */
static struct rlimit forbid_large_files(void) {
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before), setrlimit(RLIMIT_FSIZE, &(struct rlimit){4 * WIDTH, before.rlim_max});
    return before;
}

PROCESS_TEST(without_a_descriptor_frames_go_through_system_v_memory) {
    Display *x11 = XOpenDisplay(NULL);
    struct rlimit before = forbid_large_files();
    struct view view = open_view(PLAIN_GLX, x11);
    draw_picture(), swap(&view), setrlimit(RLIMIT_FSIZE, &before);
    expect_picture(x11, view.window, WIDTH, HEIGHT);
    EXPECT_EQ(count_mappings("/SYSV"), has_shared_memory(x11));
}

static int may_pass_descriptors;

static void draw_in_a_container(void) {
    Display *x11 = XOpenDisplay(NULL);
    /* The server will find this segment under the number of the container's first. */
    int stranger = shmget(IPC_PRIVATE, 4 * WIDTH * HEIGHT, IPC_CREAT | 0666);
    shmat(stranger, NULL, 0), shmctl(stranger, IPC_RMID, NULL);
    if (unshare(CLONE_NEWIPC) && unshare(CLONE_NEWUSER | CLONE_NEWIPC)) return skip_test("namespaces are forbidden");
    for (int id = -1; id < stranger - 1 && (id = shmget(IPC_PRIVATE, 1, IPC_CREAT | 0600)) >= 0;) shmctl(id, IPC_RMID, NULL);
    struct rlimit before = forbid_large_files();
    if (may_pass_descriptors) setrlimit(RLIMIT_FSIZE, &before);
    struct view view = open_view(PLAIN_GLX, x11);
    draw_picture(), swap(&view), setrlimit(RLIMIT_FSIZE, &before);
    expect_picture(x11, view.window, WIDTH, HEIGHT);
    EXPECT_EQ(count_mappings("/memfd:ferrogl"), may_pass_descriptors && has_shared_memory(x11));
}

BARE_TEST(frames_reach_a_server_in_another_ipc_namespace) {
    for (may_pass_descriptors = 0; may_pass_descriptors < 2; may_pass_descriptors++)
        EXPECT_EQ(status_of(start_child(draw_in_a_container)), 0);
}

PROCESS_TEST(a_display_that_egl_opened_closes_once_it_is_terminated_and_released) {
    Display *x11 = XOpenDisplay(NULL);
    Window window = XCreateSimpleWindow(x11, DefaultRootWindow(x11), 0, 0, WIDTH, HEIGHT, 0, 0, 0);
    XMapWindow(x11, window), XSync(x11, False);
    int descriptors = count_entries("/proc/self/fd"), count;
    for (int round = 0; round < 2; round++) {
        EGLDisplay egl = eglGetDisplay(EGL_DEFAULT_DISPLAY);
        EGLConfig config;
        eglInitialize(egl, NULL, NULL), eglChooseConfig(egl, NULL, &config, 1, &count);
        EGLSurface surface = eglCreateWindowSurface(egl, config, window, (EGLint[]){EGL_RENDER_BUFFER, EGL_SINGLE_BUFFER, EGL_NONE});
        EXPECT(eglMakeCurrent(egl, surface, surface, eglCreateContext(egl, config, EGL_NO_CONTEXT, NULL)) && eglTerminate(egl));
        clear_to(round ? RED : BLUE), glFinish();
        EXPECT_EQ(shown(x11, window, 1, 1), round ? RED : BLUE);
        eglReleaseThread();
        EXPECT_EQ(count_entries("/proc/self/fd"), descriptors);
    }
}

PROCESS_TEST(egl_follows_no_handle_that_is_not_a_display) {
    long page = sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(pages + page, page, PROT_NONE);
    void *strangers[] = {(void *)1, (void *)-1, pages, pages + page - 4, pages + page, stdin, &pages};
    for (int i = 0; i < COUNT(strangers); i++) {
        describe("handle %d", i);
        EXPECT(!eglGetDisplay(strangers[i]) && !eglGetPlatformDisplay(EGL_PLATFORM_X11_EXT, strangers[i], NULL));
    }
    EGLDeviceEXT device;
    EGLint count;
    ((PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT"))(1, &device, &count);
    EXPECT(eglGetDisplay(device) && eglGetDisplay(device) == eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL));
}

static void *close_display(void *x11) { return XCloseDisplay(x11), NULL; }

/* Only the closing thread's GLX context is released, so this one stays current. */
VIEW_TEST(another_thread_closes_the_display_mid_frame) {
    Display *other = XOpenDisplay(NULL);
    draw_stripes(0);
    pthread_join(start_thread(close_display, view->x11), NULL);
    if (api == EGL) {
        draw_frames(view);
        close_view(view);
        EXPECT(eglTerminate(view->egl) && !eglInitialize(view->egl, NULL, NULL));
    } else {
        glXWaitX(), glXWaitGL(), glXUseXFont(1, 0, 1, 1);
        EXPECT(((int (*)(unsigned))glXGetProcAddress((const GLubyte *)"glXSwapIntervalMESA"))(1));
        EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
        EXPECT(glXMakeCurrent(glXGetCurrentDisplay(), None, NULL) && !glXGetCurrentContext());
    }
    expect_a_new_view_to_work(other);
}

VIEW_TEST(the_hosts_handler_gets_its_own_errors_and_none_of_ours) {
    XSetErrorHandler(count_error);
    XDestroyWindow(view->x11, view->window);
    for (int frame = 0; frame < 5; frame++) XFreePixmap(view->x11, view->window), draw_picture(), swap(view);
    XSync(view->x11, False);
    for (int code = 0; code < COUNT(errors); code++) EXPECT_EQ(errors[code], code == BadPixmap ? 5 : 0);
    EXPECT(XSetErrorHandler(NULL) == count_error);
}

static void *keep_replacing_the_handler(void *strangers) {
    while (!is_over) *(int *)strangers += XSetErrorHandler(count_error) != count_error;
    return NULL;
}

/* Were it swapped out for a moment, another thread's error could end the process. */
PROCESS_TEST(raising_a_glx_error_never_replaces_the_handler) {
    enum { ROUNDS = 2000 };
    int strangers = 0, first_error;
    XInitThreads(), XSetErrorHandler(count_error);
    Display *x11 = XOpenDisplay(NULL);
    glXQueryExtension(x11, &first_error, NULL);
    pthread_t thread = start_thread(keep_replacing_the_handler, &strangers);
    for (int i = 0; i < ROUNDS; i++) glXDestroyContext(x11, (GLXContext)&x11);
    is_over = 1;
    pthread_join(thread, NULL);
    EXPECT_EQ(strangers, 0);
    EXPECT_EQ(errors[first_error], ROUNDS);
}
