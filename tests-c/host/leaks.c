/* Cycles of creating, drawing and destroying leave nothing behind. */
#include "view.h"

#include <malloc.h>

enum { CYCLES = 10000 };
static Display *x11;

struct usage {
    long long heap, threads, descriptors, segments;
};

static struct usage usage(void) {
    struct mallinfo2 heap = mallinfo2();
    struct usage now = {heap.uordblks + heap.hblkhd, count_entries("/proc/self/task"), count_entries("/proc/self/fd"),
                        count_mappings("/memfd:ferrogl")};
    /* This also lists the segments that only the server still holds. */
    FILE *segments = fopen("/proc/sysvipc/shm", "r");
    int creator;
    for (char line[512]; fgets(line, sizeof line, segments);)
        now.segments += sscanf(line, "%*d %*d %*o %*u %d", &creator) == 1 && creator == getpid();
    fclose(segments);
    return now;
}

static struct usage usage_after(void (*cycle)(void), int cycles) {
    for (int i = 0; i < cycles && !failure_count(); i++) cycle();
    if (x11) XSync(x11, False);
    return usage();
}

/* A worker may take its working memory at any time, but only once. A leak grows in every stretch, and
 * the smallest block is 32 bytes. */
static void expect_no_leak(void (*cycle)(void), int cycles) {
    enum { STRETCHES = 5 };
    EXPECT(can_draw(10));
    struct usage before = usage_after(cycle, 100), after = before;
    double least_growth = INFINITY;
    for (int i = 0; i < STRETCHES; i++) {
        long long heap = after.heap;
        after = usage_after(cycle, cycles / STRETCHES);
        least_growth = fmin(least_growth, fmax(after.heap - heap, 0) * STRETCHES / cycles);
    }
    EXPECT_NEAR(least_growth, 0, 8);
    EXPECT_NEAR(fmax(after.heap - before.heap, 0), 0, 1 << 20);
    EXPECT_EQ(after.threads, before.threads);
    EXPECT_EQ(after.descriptors, before.descriptors);
    /* The server lets go of a closed connection's segments in its own time. */
    for (int look = 0; look < 300 && usage().segments > before.segments; look++) usleep(100000);
    EXPECT(usage().segments <= before.segments);
}

/* Makes an object of each kind, deletes none, and leaves work in flight. */
static void draw_with_objects(void) {
    static const char *source = "void main() { gl_FragColor = gl_Color; }";
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER), program = glCreateProgram(), name;
    glShaderSource(shader, 1, &source, NULL), glCompileShader(shader);
    glAttachShader(program, shader), glLinkProgram(program), glUseProgram(program);
    glBindTexture(GL_TEXTURE_2D, 1), glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 8, 8, 0, GL_RGB, GL_FLOAT, NULL);
    glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, 64, NULL, GL_STATIC_DRAW);
    glGenFramebuffers(1, &name), glBindFramebuffer(GL_FRAMEBUFFER, name);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, 0), glPushAttrib(GL_ALL_ATTRIB_BITS);
    glBeginQuery(GL_SAMPLES_PASSED, 1);
    glNewList(1, GL_COMPILE), draw_picture(), glEndList(), glCallList(1);
    EXPECT_PIXEL(0, 0, 0, 1, 0, 1);
    glCallList(1);
    EXPECT_ERROR(GL_NO_ERROR);
}

static OSMesaContext osmesa_context(void) {
    static GLubyte pixels[WIDTH * HEIGHT][4];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    EXPECT(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, WIDTH, HEIGHT));
    return context;
}

static void osmesa_cycle(void) {
    OSMesaContext context = osmesa_context();
    draw_with_objects();
    OSMesaDestroyContext(context);
}

static void view_cycle(enum api api) {
    struct view view = open_view(api, x11);
    draw_with_objects(), swap(&view), draw_picture();
    close_view(&view);
    XDestroyWindow(x11, view.window);
}

static void glx_cycle(void) {
    static int turn;
    view_cycle(turn++ % 2 ? PLAIN_GLX : GLX_WINDOW_OBJECT);
}

static void egl_cycle(void) { view_cycle(EGL), eglTerminate(eglGetDisplay(x11)); }

static void connection_cycle(void) {
    x11 = XOpenDisplay(NULL);
    glx_cycle(), egl_cycle();
    XCloseDisplay(x11), x11 = NULL;
}

/* The drawing is done while the thread ends. */
static void *leave_context_current(void *context) { return *(OSMesaContext *)context = osmesa_context(), draw_picture(), NULL; }

static void thread_cycle(void) {
    OSMesaContext context;
    pthread_join(start_thread(leave_context_current, &context), NULL);
    OSMesaDestroyContext(context);
}

PROCESS_TEST(osmesa_contexts) { expect_no_leak(osmesa_cycle, CYCLES); }
PROCESS_TEST(glx_contexts_and_windows) { x11 = XOpenDisplay(NULL), expect_no_leak(glx_cycle, CYCLES); }
PROCESS_TEST(egl_contexts_and_windows) { x11 = XOpenDisplay(NULL), expect_no_leak(egl_cycle, CYCLES); }
PROCESS_TEST(x_connections) { expect_no_leak(connection_cycle, CYCLES / 10); }
PROCESS_TEST(threads_that_end_mid_frame) { expect_no_leak(thread_cycle, CYCLES / 10); }
