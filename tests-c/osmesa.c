/* OSMesa: drawing into the caller's memory. */
#include "harness.h"

#include <GL/osmesa.h>
#include <pthread.h>

static void clear_to(float r, float g, float b, float a) {
    glClearColor(r, g, b, a);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void discard(OSMesaContext context) {
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    OSMesaDestroyContext(context);
}

static int osmesa_integer(GLint name) {
    GLint value = -1;
    OSMesaGetIntegerv(name, &value);
    return value;
}

BARE_TEST(every_format_has_its_order_in_every_type) {
    static const struct { GLenum format; int count; GLubyte bytes[4]; } formats[] = {
        {OSMESA_RGBA, 4, {51, 102, 153, 204}}, {OSMESA_BGRA, 4, {153, 102, 51, 204}},
        {OSMESA_ARGB, 4, {204, 51, 102, 153}}, {OSMESA_RGB, 3, {51, 102, 153}}, {OSMESA_BGR, 3, {153, 102, 51}}};
    static const GLenum types[] = {GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_FLOAT};
    for (int f = 0; f < COUNT(formats); f++)
        for (int t = 0; t < COUNT(types); t++) {
            /* Mesa lacks BGR, and has the wide types in RGBA order only. */
            if (on_mesa() && (formats[f].count == 3 || (f && t))) continue;
            union { GLubyte bytes[16]; GLushort shorts[16]; GLfloat floats[16]; } buffer;
            describe("format %#x, type %#x", formats[f].format, types[t]);
            OSMesaContext context = OSMesaCreateContext(formats[f].format, NULL);
            if (!EXPECT(OSMesaMakeCurrent(context, &buffer, types[t], 2, 2))) continue;
            clear_to(0.2f, 0.4f, 0.6f, 0.8f);
            glFinish();
            for (int i = 0; i < 4 * formats[f].count; i++) {
                double value = t == 0 ? buffer.bytes[i] / 255.0 : t == 1 ? buffer.shorts[i] / 65535.0 : buffer.floats[i];
                EXPECT_NEAR(value, formats[f].bytes[i % formats[f].count] / 255.0, 1e-4);
            }
            EXPECT_EQ(osmesa_integer(OSMESA_FORMAT), formats[f].format);
            EXPECT_EQ(osmesa_integer(OSMESA_TYPE), types[t]);
            discard(context);
        }
}

BARE_TEST(rgb_565_needs_its_own_type) {
    GLushort pixel = 0;
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGB_565, NULL);
    EXPECT(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1, 1));
    EXPECT(OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_SHORT_5_6_5, 1, 1));
    clear_to(1, 0, 16 / 31.0f, 1);
    glFinish();
    EXPECT_EQ(pixel, 31 << 11 | 16);
    discard(context);
}

INDEX_TEST(an_index_buffer_holds_a_byte_a_pixel) {
    GLubyte indices[3] = {0, 0, 99};
    OSMesaMakeCurrent(OSMesaGetCurrentContext(), indices, GL_UNSIGNED_BYTE, 2, 1);
    glClearIndex(37);
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
    EXPECT_BYTES(indices, ((GLubyte[]){37, 37, 99}), 3);
}

TEST(row_length_and_y_up_place_the_rows) {
    GLubyte buffer[2][3][4];
    memset(buffer, 7, sizeof buffer);
    OSMesaMakeCurrent(OSMesaGetCurrentContext(), buffer, GL_UNSIGNED_BYTE, 2, 2);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 3);
    for (int y_up = 1; y_up >= 0; y_up--) {
        OSMesaPixelStore(OSMESA_Y_UP, y_up);
        glDisable(GL_SCISSOR_TEST);
        clear_to(0, 0, 0, 0);
        glEnable(GL_SCISSOR_TEST);
        glScissor(0, 0, 2, 1);
        clear_to(1, 1, 1, 1);
        glFinish();
        EXPECT_EQ(buffer[!y_up][1][0], 255);
        EXPECT_EQ(buffer[y_up][1][0], 0);
        EXPECT_EQ(buffer[0][2][0] + buffer[1][2][0], 14);
        EXPECT_EQ(osmesa_integer(OSMESA_Y_UP), y_up);
    }
    EXPECT_EQ(osmesa_integer(OSMESA_ROW_LENGTH), 3);
}

TEST(the_old_buffer_is_left_alone_and_the_viewport_stays) {
    SKIP_ON_MESA("it promises neither");
    GLubyte old[4] = {7, 7, 7, 7}, new[4] = {0};
    OSMesaContext context = OSMesaGetCurrentContext();
    OSMesaMakeCurrent(context, old, GL_UNSIGNED_BYTE, 1, 1);
    clear_to(1, 0, 0, 1);
    EXPECT_PIXEL(0, 0, 1, 0, 0, 1);
    OSMesaMakeCurrent(context, new, GL_UNSIGNED_BYTE, 1, 1);
    glFlush();
    EXPECT_BYTES(old, ((GLubyte[]){7, 7, 7, 7}), 4);
    EXPECT_BYTES(new, ((GLubyte[]){255, 0, 0, 255}), 4);
    EXPECT_GET_INTS(GL_VIEWPORT, 0, 0, WIDTH, HEIGHT);
}

BARE_TEST(the_buffer_is_written_only_with_what_was_drawn_into_it) {
    static const GLubyte untouched[4] = {7, 7, 7, 7}, red[4] = {255, 0, 0, 255};
    GLubyte pixel[4], other_pixel[4];
    GLuint framebuffer, color;
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL), other = OSMesaCreateContext(OSMESA_RGBA, NULL);
    memset(pixel, 7, 4), OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 1, 1), glFinish();
    EXPECT_BYTES(pixel, untouched, 4);
    clear_to(1, 0, 0, 1), OSMesaMakeCurrent(other, other_pixel, GL_UNSIGNED_BYTE, 1, 1);
    EXPECT_BYTES(pixel, red, 4);
    memset(other_pixel, 7, 4), clear_to(1, 0, 0, 1), OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    EXPECT_BYTES(other_pixel, red, 4);

    memset(pixel, 7, 4), OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 1, 1), OSMesaPixelStore(OSMESA_Y_UP, 0);
    glGenFramebuffers(1, &framebuffer), glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &color), glBindRenderbuffer(GL_RENDERBUFFER, color), glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, color);
    clear_to(0, 1, 0, 1), glFinish();
    EXPECT_BYTES(pixel, untouched, 4);
    if (!on_mesa()) glBindFramebuffer(GL_FRAMEBUFFER, 0), clear_to(0, 0, 1, 1); /* Mesa flushes a context that it destroys. */
    OSMesaDestroyContext(context), OSMesaDestroyContext(other);
    EXPECT_BYTES(pixel, untouched, 4);
}

BARE_TEST(the_depth_buffer_has_two_or_four_bytes_a_value) {
    for (int bits = 16; bits <= 24; bits += 8) {
        GLubyte color[4 * 3 * 2];
        GLint width, height, size, format;
        void *values;
        OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, bits, 0, 0, NULL);
        OSMesaMakeCurrent(context, color, GL_UNSIGNED_BYTE, 3, 2);
        glClearDepth(0.25);
        glClear(GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT);
        glFinish();
        if (EXPECT(OSMesaGetDepthBuffer(context, &width, &height, &size, &values))) {
            EXPECT(width == 3 && height == 2 && size == (bits == 16 ? 2 : 4));
            /* Mesa fills its copy only at the next flush. */
            if (!on_mesa())
                EXPECT_NEAR(size == 2 ? ((GLushort *)values)[5] : ((GLuint *)values)[5], 1 << (bits - 2), 1);
            glClearDepth(0.5), glClear(GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT), glFinish();
            EXPECT_NEAR(size == 2 ? ((GLushort *)values)[5] : ((GLuint *)values)[5], 1 << (bits - 1), 1);
        }
        EXPECT(OSMesaGetColorBuffer(context, &width, &height, &format, &values));
        EXPECT(width == 3 && height == 2 && format == OSMESA_RGBA && values == color);
        discard(context);
    }
}

BARE_TEST(attributes_choose_buffers_and_refuse_what_is_missing) {
    GLubyte pixel[4];
    OSMesaContext context = OSMesaCreateContextAttribs(
        (int[]){OSMESA_DEPTH_BITS, 24, OSMESA_STENCIL_BITS, 8, OSMESA_CONTEXT_MAJOR_VERSION, 2, 0}, NULL);
    EXPECT(OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 1, 1));
    EXPECT_GET_INTS(GL_STENCIL_BITS, 8);
    EXPECT_GET_INTS(GL_ACCUM_RED_BITS, 0);
    EXPECT(!OSMesaMakeCurrent(context, NULL, GL_UNSIGNED_BYTE, 1, 1));
    EXPECT(!OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 0, 1));
    EXPECT(OSMesaGetCurrentContext() == context);
    discard(context);
    EXPECT(!OSMesaCreateContextAttribs((int[]){0x999, 1, 0}, NULL));
    SKIP_ON_MESA("it has newer versions, and accepts any format");
    EXPECT(!OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 4, 0}, NULL));
    EXPECT(!OSMesaCreateContext(0x999, NULL));
}

TEST(contexts_share_lists_only_when_asked) {
    GLubyte pixel[4];
    OSMesaContext first = OSMesaGetCurrentContext();
    glNewList(5, GL_COMPILE);
    glEndList();
    for (int shares = 0; shares < 2; shares++) {
        OSMesaContext other = OSMesaCreateContext(OSMESA_RGBA, shares ? first : NULL);
        OSMesaMakeCurrent(other, pixel, GL_UNSIGNED_BYTE, 1, 1);
        EXPECT_EQ(glIsList(5), shares);
        discard(other);
    }
}

static GLubyte handed_over[4];

static void *clear_and_leave(void *context) {
    if (!OSMesaMakeCurrent(context, handed_over, GL_UNSIGNED_BYTE, 1, 1)) return NULL;
    clear_to(0, 1, 0, 1), glFinish();
    return context;
}

static void *clear_on_another_thread(OSMesaContext context) {
    pthread_t thread;
    void *result;
    pthread_create(&thread, NULL, clear_and_leave, context);
    pthread_join(thread, &result);
    return result;
}

TEST(threads_take_turns_with_a_context_that_none_releases) {
    OSMesaContext context = OSMesaGetCurrentContext();
    for (int binds_again = 0; binds_again < 2; binds_again++) {
        EXPECT(clear_on_another_thread(context));
        EXPECT_BYTES(handed_over, ((GLubyte[]){0, 255, 0, 255}), 4);
        if (binds_again) EXPECT(OSMesaMakeCurrent(context, handed_over, GL_UNSIGNED_BYTE, 1, 1));
        clear_to(0, 0, 1, 1), glFinish();
        EXPECT_BYTES(handed_over, ((GLubyte[]){0, 0, 255, 255}), 4);
    }
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    EXPECT(clear_on_another_thread(context) && clear_on_another_thread(context));
}

BARE_TEST(functions_are_found_before_any_context_and_do_nothing_without_one) {
    EXPECT(OSMesaGetProcAddress("glBindFramebuffer") && OSMesaGetProcAddress("OSMesaMakeCurrent"));
    glClear(GL_COLOR_BUFFER_BIT);
    EXPECT_EQ(glGenLists(1), 0);
    EXPECT(!glGetString(GL_VENDOR));
    if (!on_mesa()) EXPECT(!OSMesaGetProcAddress("glDispatchCompute"));
}
