/* The C test harness. A test file holds TEST blocks and no main():
 *
 *     TEST(clear_fills_the_buffer) {
 *         glClearColor(1, 0, 0, 1);
 *         glClear(GL_COLOR_BUFFER_BIT);
 *         EXPECT_RECT(0, 0, WIDTH, HEIGHT, 1, 0, 0, 1);
 *     }
 *
 * A failed expectation is printed and the test goes on. A test also fails if it leaves a GL error
 * unread or expects nothing. Arguments to the program pick tests by part of their name. */
#ifndef HARNESS_H
#define HARNESS_H

#ifdef HARNESS_ES
#include <GLES3/gl3.h>
#include <GLES2/gl2ext.h>
#else
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#endif
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WIDTH = 64, HEIGHT = 64 };
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Runs in a fresh single-buffered RGBA8 context of WIDTH x HEIGHT pixels, in its initial state, with
 * 24 depth bits, 8 stencil bits and an accumulation buffer. It needs no display. */
#define TEST(name) DEFINE_TEST(name, RGBA_CONTEXT)
/* The same with an 8-bit colour index buffer. Skipped on Mesa, which has none. */
#define INDEX_TEST(name) DEFINE_TEST(name, INDEX_CONTEXT)
/* The same in the core profile of OpenGL 3.3, with no accumulation buffer and a vertex array object bound. */
#define CORE_TEST(name) DEFINE_TEST(name, CORE_CONTEXT)
/* Runs with no context. */
#define BARE_TEST(name) DEFINE_TEST(name, NO_CONTEXT)

/* Ends the test on Mesa. For a single check, write `if (!on_mesa())` and a comment. */
#define SKIP_ON_MESA(reason) \
    do { \
        if (on_mesa()) { \
            skip_test(reason); \
            return; \
        } \
    } while (0)

/* For what QEMU does not pass on to the kernel. */
#ifdef EMULATED
#define SKIP_IF_EMULATED(reason) return skip_test(reason)
#else
#define SKIP_IF_EMULATED(reason) (void)0
#endif
int on_mesa(void);

/* Each expectation yields whether it held. */
#define EXPECT(condition) expect_true(HERE, !!(condition), #condition)
#define EXPECT_EQ(actual, expected) expect_equal(HERE, (long long)(actual), (long long)(expected), #actual)
#define EXPECT_NEAR(actual, expected, tolerance) expect_near(HERE, actual, expected, tolerance, #actual)
#define EXPECT_BYTES(actual, expected, size) expect_bytes(HERE, actual, expected, size, #actual)
#define EXPECT_CONTAINS(text, part) expect_contains(HERE, (const char *)(text), part)
/* Reads, and so clears, the GL error. */
#define EXPECT_ERROR(expected) expect_equal(HERE, glGetError(), expected, "glGetError()")
/* The leading values of a float array, or of a glGetFloatv or glGetIntegerv query. Floats may differ
 * by 1e-4, relative to the expected value when that is above 1. */
#define EXPECT_FLOATS(actual, ...) expect_floats(HERE, actual, LIST(double, __VA_ARGS__), #actual)
#define EXPECT_GET_FLOATS(name, ...) expect_get_floats(HERE, name, LIST(double, __VA_ARGS__), #name)
#define EXPECT_GET_INTS(name, ...) expect_get_ints(HERE, name, LIST(long long, __VA_ARGS__), #name)

/* Pixels come from glReadPixels, under the test's own transfer state but the default pack state.
 * A colour is four values r, g, b, a from 0 to 1; each may be off by `color_tolerance`. */
#define EXPECT_PIXEL(x, y, ...) EXPECT_RECT(x, y, 1, 1, __VA_ARGS__)
#define EXPECT_RECT(x, y, w, h, ...) expect_rect(HERE, x, y, w, h, __VA_ARGS__)
#define EXPECT_DEPTH(x, y, depth) expect_near(HERE, depth_at(x, y), depth, 1e-4, "depth")
#define EXPECT_STENCIL(x, y, value) expect_equal(HERE, stencil_at(x, y), value, "stencil")
#define EXPECT_INDEX(x, y, index) expect_equal(HERE, index_at(x, y), index, "colour index")
/* 2/255 at the start of each test. */
extern double color_tolerance;

void read_rgba(int x, int y, int width, int height, GLubyte *rgba);
float depth_at(int x, int y);
int stencil_at(int x, int y);
int index_at(int x, int y);
/* How many of the WIDTH x HEIGHT pixels have this colour. */
int count_pixels(double r, double g, double b, double a);
/* Makes object x and y the viewport's pixel coordinates; object z of 1 is near and -1 far. */
void pixel_view(void);
/* Prints this beside later failures of the test: for naming the case inside a loop. */
void describe(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The rest serves the macros above. */
enum test_context { RGBA_CONTEXT, INDEX_CONTEXT, CORE_CONTEXT, NO_CONTEXT };
struct test {
    const char *name;
    int line;
    void (*run)(void);
    enum test_context context;
    struct test *next;
};
#define DEFINE_TEST(name, context) \
    static void test_##name(void); \
    __attribute__((constructor)) static void register_##name(void) { \
        static struct test test = {#name, __LINE__, test_##name, context, NULL}; \
        register_test(&test); \
    } \
    static void test_##name(void)
#define HERE __FILE__, __LINE__
#define LIST(type, ...) (const type[]){__VA_ARGS__}, COUNT(((const type[]){__VA_ARGS__}))
#define PLACE const char *file, int line

void register_test(struct test *test);
int failure_count(void);
void skip_test(const char *reason);
int expect_true(PLACE, int held, const char *what);
int expect_equal(PLACE, long long actual, long long expected, const char *what);
int expect_near(PLACE, double actual, double expected, double tolerance, const char *what);
int expect_bytes(PLACE, const void *actual, const void *expected, size_t size, const char *what);
int expect_contains(PLACE, const char *text, const char *part);
int expect_floats(PLACE, const GLfloat *actual, const double *expected, int count, const char *what);
int expect_get_floats(PLACE, GLenum name, const double *expected, int count, const char *what);
int expect_get_ints(PLACE, GLenum name, const long long *expected, int count, const char *what);
int expect_rect(PLACE, int x, int y, int width, int height, double r, double g, double b, double a);

#endif
