/* Sizes whose products overflow, offsets past a buffer object, and objects deleted while in use. */
#include "scene.h"

#include <limits.h>
#include <stdint.h>
#include <unistd.h>

static const GLubyte OPAQUE_GREEN[4] = {0, 255, 0, 255};

static GLuint bind_new_buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint name;
    glGenBuffers(1, &name), glBindBuffer(target, name), glBufferData(target, size, data, GL_STATIC_DRAW);
    return name;
}

/* Each product of these sides and four bytes is a multiple of 2^32, or nearly 2^64. */
TEST(an_image_whose_size_overflows_does_not_fit_a_pixel_buffer) {
    static const GLsizei sides[][2] = {{1 << 15, 1 << 15}, {1 << 30, 1}, {1, 1 << 30}, {INT_MAX, INT_MAX}};
    SKIP_ON_MESA("it does not promise this");
    bind_new_buffer(GL_PIXEL_PACK_BUFFER, 64, NULL), bind_new_buffer(GL_PIXEL_UNPACK_BUFFER, 64, NULL);
    for (int i = 0; i < COUNT(sides); i++) {
        describe("%d by %d", sides[i][0], sides[i][1]);
        EXPECT_RAISES(GL_INVALID_OPERATION, glReadPixels(0, 0, sides[i][0], sides[i][1], GL_RGBA, GL_UNSIGNED_BYTE, NULL));
        EXPECT_RAISES(GL_INVALID_OPERATION, glDrawPixels(sides[i][0], sides[i][1], GL_RGBA, GL_UNSIGNED_BYTE, NULL));
        EXPECT_RAISES(GL_INVALID_OPERATION, glBitmap(sides[i][0], sides[i][1], 0, 0, 0, 0, NULL));
    }
}

TEST(storage_modes_and_offsets_cannot_wrap_into_a_pixel_buffer) {
    static const GLenum modes[] = {GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS, GL_UNPACK_IMAGE_HEIGHT,
                                   GL_UNPACK_SKIP_IMAGES};
    SKIP_ON_MESA("it does not promise this");
    bind_new_buffer(GL_PIXEL_UNPACK_BUFFER, 64, NULL);
    for (int i = 0; i < COUNT(modes); i++) {
        describe("mode %#x", modes[i]);
        glPixelStorei(modes[i], 1 << 30);
        EXPECT_RAISES(GL_INVALID_OPERATION, glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 2, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
        glPixelStorei(modes[i], 0);
    }
    EXPECT_RAISES(GL_INVALID_OPERATION, glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, (void *)-4));
    EXPECT_RAISES(GL_INVALID_OPERATION, glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, (void *)60));
    EXPECT_RAISES(GL_NO_ERROR, glDrawPixels(2, 1, GL_RGBA, GL_UNSIGNED_BYTE, (void *)56));
}

TEST(ranges_whose_end_overflows_are_refused) {
    char bytes[4] = "";
    SKIP_ON_MESA("it does not promise this");
    bind_new_buffer(GL_ARRAY_BUFFER, 64, NULL);
    EXPECT_RAISES(GL_INVALID_VALUE, glBufferSubData(GL_ARRAY_BUFFER, INTPTR_MAX, 4, bytes));
    EXPECT_RAISES(GL_INVALID_VALUE, glGetBufferSubData(GL_ARRAY_BUFFER, INTPTR_MAX, 4, bytes));
    EXPECT_RAISES(GL_INVALID_VALUE, glMapBufferRange(GL_ARRAY_BUFFER, INTPTR_MAX, INTPTR_MAX, GL_MAP_READ_BIT));
    EXPECT_RAISES(GL_INVALID_VALUE, glCopyBufferSubData(GL_ARRAY_BUFFER, GL_ARRAY_BUFFER, 0, INTPTR_MAX, 4));
    solid_texture(0, GL_RGBA, FLOATS(WHITE));
    EXPECT_RAISES(GL_INVALID_VALUE, glTexSubImage2D(GL_TEXTURE_2D, 0, INT_MAX, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, bytes));
    EXPECT_RAISES(GL_INVALID_VALUE, glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 1, 0, 0, 0, INT_MAX, 1));
    EXPECT_RAISES(GL_INVALID_VALUE, glProgramEnvParameters4fvEXT(GL_VERTEX_PROGRAM_ARB, UINT_MAX, 1, FLOATS(WHITE)));
    cover(0);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, WHITE);
}

TEST(a_huge_zoom_covers_the_window_and_a_nan_covers_nothing) {
    SKIP_ON_MESA("it does not promise this");
    glWindowPos2i(0, 0);
    glPixelZoom(NAN, 1), glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, OPAQUE_GREEN);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, NOTHING);
    glPixelZoom(1e30f, 1e30f), glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, OPAQUE_GREEN);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, GREEN);
}

TEST(a_list_holds_no_vertices_from_far_past_a_buffer_object) {
    SKIP_ON_MESA("it does not promise this");
    bind_new_buffer(GL_ARRAY_BUFFER, 32, FLOATS(-1, -1, 1, -1, 1, 1, -1, 1));
    glVertexPointer(2, GL_FLOAT, 0, NULL), glEnableClientState(GL_VERTEX_ARRAY);
    glNewList(1, GL_COMPILE), glDrawArrays(GL_QUADS, 0, INT_MAX), glEndList();
    glCallList(1);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, WHITE);
}

TEST(a_draw_outlives_everything_that_it_used) {
    GLuint texture = 1, query = 1, buffer = bind_new_buffer(GL_ARRAY_BUFFER, 32, FLOATS(-1, -1, 0, -1, 0, 1, -1, 1));
    solid_texture(0, GL_RGBA, FLOATS(GREEN));
    glVertexPointer(2, GL_FLOAT, 0, NULL), glEnableClientState(GL_VERTEX_ARRAY);
    glNewList(1, GL_COMPILE), glRectf(0, -1, 1, 1), glEndList();
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glDrawArrays(GL_QUADS, 0, 4), glCallList(1);
    glDeleteQueries(1, &query), glDeleteLists(1, 1), glDeleteBuffers(1, &buffer), glDeleteTextures(1, &texture);
    /* These would take over the memory. */
    solid_texture(0, GL_RGBA, FLOATS(RED)), bind_new_buffer(GL_ARRAY_BUFFER, 32, (char[32]){0});
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, GREEN);
}

TEST(deleting_the_target_of_a_draw_keeps_its_other_attachment) {
    GLuint framebuffer = 1, depth = 1;
    GLubyte texel[4];
    solid_texture(0, GL_RGBA, FLOATS(RED)), glDisable(GL_TEXTURE_2D);
    glBindFramebufferEXT(GL_FRAMEBUFFER, framebuffer), glBindRenderbufferEXT(GL_RENDERBUFFER, depth);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, 1, 1);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, depth);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    glEnable(GL_DEPTH_TEST), glDepthFunc(GL_ALWAYS), glColor4ubv(OPAQUE_GREEN), cover(0);
    glDeleteRenderbuffers(1, &depth), glDeleteFramebuffers(1, &framebuffer);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    EXPECT_BYTES(texel, OPAQUE_GREEN, 4);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, NOTHING);
}

/* Its tiles are stored in another way than a small target's, and the second draw loads them again. */
TEST(a_target_larger_than_the_caches_keeps_what_is_drawn) {
    enum { SIDE = 2101 };
    glBindFramebuffer(GL_FRAMEBUFFER, 1), glBindRenderbuffer(GL_RENDERBUFFER, 1);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1);
    glViewport(0, 0, SIDE, SIDE), glOrtho(0, SIDE, 0, SIDE, -1, 1), glClear(GL_COLOR_BUFFER_BIT);
    glColor4f(RED), glRecti(3, 5, SIDE, SIDE), glFinish();
    glColor4f(GREEN), glRecti(2090, 2095, SIDE, SIDE);
    EXPECT_RECT(0, 0, 3, 9, NOTHING);
    EXPECT_RECT(3, 5, 20, 9, RED);
    EXPECT_RECT(2070, 2090, 20, 11, RED);
    EXPECT_RECT(2090, 2095, 11, 6, GREEN);
}

/* 2^35 and 2^32 bytes, with no side beyond its limit. Only memory decides, and untouched pages cost none. */
TEST(a_vast_image_is_refused_or_whole) {
    static const struct { GLenum target, format; int side, layers; } images[] = {
        {GL_TEXTURE_3D, GL_RGBA8, 2048, 2048}, {GL_TEXTURE_2D, GL_RGBA32F, 16384, 1}, {GL_TEXTURE_3D, GL_RGB16, 2048, 200},
        {GL_TEXTURE_3D, GL_LUMINANCE8, 2048, 1100}};
    SKIP_ON_MESA("it would touch the memory");
    for (int i = 0; i < COUNT(images); i++) {
        GLenum target = images[i].target;
        int side = images[i].side, layers = images[i].layers;
        describe("format %#x", images[i].format);
        glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST), glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        if (target == GL_TEXTURE_2D) glTexImage2D(target, 0, images[i].format, side, side, 0, GL_RGBA, GL_FLOAT, NULL);
        else glTexImage3D(target, 0, images[i].format, side, side, layers, 0, GL_RGBA, GL_FLOAT, NULL);
        GLenum error = glGetError();
        if (error != GL_NO_ERROR || sizeof(void *) == 4) {
            EXPECT_EQ(error, GL_OUT_OF_MEMORY);
            continue;
        }
        if (target == GL_TEXTURE_2D) glTexSubImage2D(target, 0, side - 1, side - 1, 1, 1, GL_RGBA, GL_FLOAT, FLOATS(WHITE));
        else glTexSubImage3D(target, 0, side - 1, side - 1, layers - 1, 1, 1, 1, GL_RGBA, GL_FLOAT, FLOATS(WHITE));
        glClear(GL_COLOR_BUFFER_BIT), glEnable(target);
        glTexCoord3f(1 - 0.5f / side, 1 - 0.5f / side, 1 - 0.5f / layers), cover(0);
        glDisable(target);
        EXPECT_RECT(0, 0, WIDTH, HEIGHT, WHITE);
        if (target == GL_TEXTURE_3D) glTexImage3D(target, 0, GL_RGBA, 0, 0, 0, 0, GL_RGBA, GL_FLOAT, NULL);
        else glTexImage2D(target, 0, GL_RGBA, 0, 0, 0, GL_RGBA, GL_FLOAT, NULL);
    }
}

#ifdef __linux__
TEST(an_image_that_would_fill_the_memory_is_refused) {
    const long long layer_bytes = 2048LL * 2048 * 16;
    long long layers = (long long)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / 2 / layer_bytes;
    SKIP_ON_MESA("its limit is fixed");
    /* The largest volume fits some machines, and 1 GiB is always tried. */
    if (layers > 2048 || layers <= 16) return;
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, 2048, 2048, (int)layers, 0, GL_RGBA, GL_FLOAT, NULL);
    EXPECT_EQ(glGetError(), GL_OUT_OF_MEMORY);
    GLint width = -1;
    glTexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_RGBA32F, 2048, 2048, (int)layers, 0, GL_RGBA, GL_FLOAT, NULL);
    glGetTexLevelParameteriv(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_WIDTH, &width);
    EXPECT_EQ(width, 0);
}
#endif
