/* Runs the registered tests, each in a context of its own, and checks their expectations. */
#include "harness.h"

#include <GL/osmesa.h>
#include <stdarg.h>

enum { MOST_QUERY_VALUES = 256, MOST_FAILURES_SHOWN = 20 };

double color_tolerance;
static struct test *tests;
static struct {
    const char *name, *skipped_because;
    char description[256];
    int checks, failures;
} running;

int on_mesa(void) {
#ifdef ON_MESA
    return 1;
#else
    return 0;
#endif
}

/* Constructors run in no promised order, so the list is kept sorted by line. */
void register_test(struct test *test) {
    struct test **link = &tests;
    while (*link && (*link)->line < test->line) link = &(*link)->next;
    test->next = *link;
    *link = test;
}

void skip_test(const char *reason) { running.skipped_because = reason; }

int failure_count(void) { return running.failures; }

void describe(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(running.description, sizeof running.description, format, arguments);
    va_end(arguments);
}

static int check(PLACE, int held, const char *format, ...) {
    running.checks++;
    if (held || ++running.failures > MOST_FAILURES_SHOWN) return held;
    va_list arguments;
    va_start(arguments, format);
    printf("%s:%d: %s: ", file, line, running.name);
    if (*running.description) printf("%s: ", running.description);
    vprintf(format, arguments);
    putchar('\n');
    va_end(arguments);
    return 0;
}

int expect_true(PLACE, int held, const char *what) { return check(file, line, held, "%s is false", what); }

int expect_equal(PLACE, long long actual, long long expected, const char *what) {
    return check(file, line, actual == expected, "%s is %lld (%#llx), not %lld (%#llx)", what, actual, actual,
                 expected, expected);
}

int expect_near(PLACE, double actual, double expected, double tolerance, const char *what) {
    int held = actual == expected || fabs(actual - expected) <= tolerance;
    return check(file, line, held, "%s is %.7g, not %.7g", what, actual, expected);
}

int expect_bytes(PLACE, const void *actual, const void *expected, size_t size, const char *what) {
    const unsigned char *got = actual, *wanted = expected;
    for (size_t i = 0; i < size; i++)
        if (got[i] != wanted[i])
            return check(file, line, 0, "byte %d of %s is %d, not %d", (int)i, what, got[i], wanted[i]);
    return check(file, line, 1, "");
}

int expect_contains(PLACE, const char *text, const char *part) {
    return check(file, line, text && strstr(text, part), "\"%s\" lacks \"%s\"", text ? text : "(null)", part);
}

int expect_floats(PLACE, const GLfloat *actual, const double *expected, int count, const char *what) {
    int held = 1;
    for (int i = 0; i < count; i++)
        held &= check(file, line, fabs(actual[i] - expected[i]) <= 1e-4 * fmax(1, fabs(expected[i])),
                      "%s[%d] is %.7g, not %.7g", what, i, actual[i], expected[i]);
    return held;
}

int expect_get_floats(PLACE, GLenum name, const double *expected, int count, const char *what) {
    GLfloat actual[MOST_QUERY_VALUES];
    for (int i = 0; i < COUNT(actual); i++) actual[i] = NAN;
    glGetFloatv(name, actual);
    return expect_floats(file, line, actual, expected, count, what);
}

int expect_get_ints(PLACE, GLenum name, const long long *expected, int count, const char *what) {
    GLint actual[MOST_QUERY_VALUES];
    int held = 1;
    memset(actual, 0xAB, sizeof actual);
    glGetIntegerv(name, actual);
    for (int i = 0; i < count; i++)
        held &= check(file, line, actual[i] == (GLint)expected[i], "%s[%d] is %d (%#x), not %lld", what, i,
                      actual[i], actual[i], expected[i]);
    return held;
}

static void read_pixels(int x, int y, int width, int height, GLenum format, GLenum type, void *out) {
    static const GLenum names[] = {GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS,
                                   GL_PACK_ALIGNMENT, GL_PACK_SWAP_BYTES};
    GLint saved[COUNT(names)];
    /* The last means nothing to bytes, and OpenGL ES lacks it. */
    int count = COUNT(names) - (type == GL_UNSIGNED_BYTE);
    if (!strncmp((const char *)glGetString(GL_VERSION), "OpenGL ES-CM", 12)) count = 0;
    for (int i = 0; i < count; i++) {
        glGetIntegerv(names[i], &saved[i]);
        glPixelStorei(names[i], names[i] == GL_PACK_ALIGNMENT);
    }
    glReadPixels(x, y, width, height, format, type, out);
    for (int i = 0; i < count; i++) glPixelStorei(names[i], saved[i]);
}

void read_rgba(int x, int y, int width, int height, GLubyte *rgba) {
    memset(rgba, 0xAB, (size_t)width * height * 4);
    read_pixels(x, y, width, height, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
}

float depth_at(int x, int y) {
    GLfloat depth = NAN;
    read_pixels(x, y, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    return depth;
}

static int integer_at(int x, int y, GLenum format) {
    GLint value = -1;
    read_pixels(x, y, 1, 1, format, GL_INT, &value);
    return value;
}

int stencil_at(int x, int y) { return integer_at(x, y, GL_STENCIL_INDEX); }
int index_at(int x, int y) { return integer_at(x, y, GL_COLOR_INDEX); }

static int has_color(const GLubyte *pixel, const double *color) {
    for (int i = 0; i < 4; i++)
        if (!(fabs(pixel[i] / 255.0 - color[i]) <= color_tolerance + 1e-9)) return 0;
    return 1;
}

int expect_rect(PLACE, int x, int y, int width, int height, double r, double g, double b, double a) {
    if (width < 1 || height < 1) return check(file, line, 0, "the rectangle is empty");
    GLubyte *pixels = malloc((size_t)width * height * 4);
    read_rgba(x, y, width, height, pixels);
    int i = 0;
    while (i < width * height - 1 && has_color(pixels + 4 * i, (double[]){r, g, b, a})) i++;
    const GLubyte *p = pixels + 4 * i;
    int held = check(file, line, has_color(p, (double[]){r, g, b, a}),
                     "pixel (%d, %d) is %.3f %.3f %.3f %.3f, not %.3f %.3f %.3f %.3f", x + i % width,
                     y + i / width, p[0] / 255.0, p[1] / 255.0, p[2] / 255.0, p[3] / 255.0, r, g, b, a);
    free(pixels);
    return held;
}

int count_pixels(double r, double g, double b, double a) {
    GLubyte pixels[WIDTH * HEIGHT * 4];
    int count = 0;
    read_rgba(0, 0, WIDTH, HEIGHT, pixels);
    for (int i = 0; i < WIDTH * HEIGHT; i++) count += has_color(pixels + 4 * i, (double[]){r, g, b, a});
    return count;
}

void pixel_view(void) {
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(0, viewport[2], 0, viewport[3], -1, 1);
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
}

static OSMesaContext create_context(enum test_context kind) {
    static const int core[] = {OSMESA_DEPTH_BITS, 24, OSMESA_STENCIL_BITS, 8, OSMESA_PROFILE, OSMESA_CORE_PROFILE,
                               OSMESA_CONTEXT_MAJOR_VERSION, 3, OSMESA_CONTEXT_MINOR_VERSION, 3, 0};
    if (kind == CORE_CONTEXT) return OSMesaCreateContextAttribs(core, NULL);
    if (kind == INDEX_CONTEXT) return OSMesaCreateContextExt(OSMESA_COLOR_INDEX, 24, 8, 0, NULL);
    return OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 16, NULL);
}

static void run_in_context(const struct test *test) {
    static GLubyte buffer[WIDTH * HEIGHT * 4];
    if (test->context == INDEX_CONTEXT) SKIP_ON_MESA("it has no colour index mode");
    memset(buffer, 0, sizeof buffer);
    OSMesaContext context = create_context(test->context);
    if (!context || !OSMesaMakeCurrent(context, buffer, GL_UNSIGNED_BYTE, WIDTH, HEIGHT)) {
        check(HERE, 0, "no context");
        return;
    }
    if (test->context == CORE_CONTEXT) {
        GLuint array;
        glGenVertexArrays(1, &array);
        glBindVertexArray(array);
    }
    test->run();
    GLenum error = glGetError();
    if (error) check("end of test", test->line, 0, "GL error %#x was left unread", error);
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    OSMesaDestroyContext(context);
}

static int is_picked(const struct test *test, int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strstr(test->name, argv[i])) return 1;
    return argc == 1;
}

int main(int argc, char **argv) {
    int passed = 0, failed = 0, skipped = 0;
    setvbuf(stdout, NULL, _IONBF, 0);
    for (const struct test *test = tests; test; test = test->next) {
        if (!is_picked(test, argc, argv)) continue;
        memset(&running, 0, sizeof running);
        running.name = test->name;
        color_tolerance = 2 / 255.0;
        if (test->context == NO_CONTEXT) test->run();
        else run_in_context(test);

        if (!running.checks && !running.skipped_because) check("test", test->line, 0, "expects nothing");
        if (running.failures) failed++, printf("FAIL %s\n", test->name);
        else if (running.skipped_because) skipped++, printf("skip %s: %s\n", test->name, running.skipped_because);
        else passed++, printf("ok   %s\n", test->name);
    }
    printf("%d passed, %d failed, %d skipped\n", passed, failed, skipped);
    return failed || !(passed + skipped);
}
