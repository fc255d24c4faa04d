/* Work that goes on behind the program's back still happens in the order of the calls. */
#include "images.h"

static GLuint new_target(GLuint *texture) {
    *texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    GLuint framebuffer = new_framebuffer(GL_NONE, 0, 0, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, *texture, 0);
    return framebuffer;
}

/* Keeps a pass busy for long enough that later calls find it unfinished. */
static void paint_slowly(float r, float g, float b, float a) {
    glColor4f(r, g, b, a);
    for (int i = 0; i < 400; i++) glRectf(-1, -1, 1, 1);
    glColor4f(WHITE);
}

TEST(a_long_chain_of_targets_passes_its_picture_on) {
    GLuint textures[2], targets[2] = {new_target(textures), new_target(textures + 1)};
    paint_slowly(0, 0, 0, 1);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD), glColor3ub(1, 0, 0);
    for (int i = 0; i < 200; i++) glBindFramebuffer(GL_FRAMEBUFFER, targets[i % 2]), glBindTexture(GL_TEXTURE_2D, textures[1 - i % 2]), show_texture();
    color_tolerance = 0.4 / 255;
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 200 / 255.0, 0, 0, 1);
}

TEST(an_upload_comes_between_the_draws_around_it) {
    GLuint texture;
    new_target(&texture), paint_slowly(RED);
    glBindFramebuffer(GL_FRAMEBUFFER, 0), glViewport(0, 0, WIDTH / 2, HEIGHT), show_texture();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS + 4);
    glViewport(WIDTH / 2, 0, WIDTH, HEIGHT), show_texture();
    EXPECT_RECT(0, 0, WIDTH / 2, HEIGHT, RED);
    EXPECT_PIXEL(WIDTH / 2, 0, GREEN);
    EXPECT_PIXEL(WIDTH / 2 + 1, 0, RED);
}

TEST(asking_alone_brings_a_fence_and_a_query_to_their_end) {
    GLuint texture, query, result = 0;
    GLint status = GL_UNSIGNALED;
    new_target(&texture), glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query), paint_slowly(RED), glEndQuery(GL_SAMPLES_PASSED);
    while (!result) glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &result);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    EXPECT_EQ(result, 400 * WIDTH * HEIGHT);
    for (GLuint64 timeout = 0; timeout < 1e12; timeout = timeout * 1000 + 1) {
        paint_slowly(GREEN);
        GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        GLenum outcome;
        do outcome = glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, timeout);
        while (outcome == GL_TIMEOUT_EXPIRED);
        EXPECT(outcome == GL_ALREADY_SIGNALED || outcome == GL_CONDITION_SATISFIED);
        glGetSynciv(fence, GL_SYNC_STATUS, 1, NULL, &status);
        EXPECT_EQ(status, GL_SIGNALED);
    }
}

TEST(reads_into_a_buffer_object_see_their_own_moment) {
    GLubyte bytes[16];
    GLuint texture;
    new_target(&texture), new_buffer(GL_PIXEL_PACK_BUFFER, sizeof bytes, QUARTERS);
    paint_slowly(GREEN), glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (void *)0);
    paint_slowly(RED), glReadPixels(-1, 0, 2, 1, GL_BGRA, GL_UNSIGNED_BYTE, (void *)8);
    paint_slowly(WHITE), glBufferSubData(GL_PIXEL_PACK_BUFFER, 1, 1, &(GLubyte){7});
    glReadPixels(0, 0, 1, 1, GL_RED, GL_UNSIGNED_BYTE, (void *)4);
    memcpy(bytes, glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY), sizeof bytes);
    EXPECT_BYTES(bytes, ((GLubyte[]){0, 7, 0, 255, 255, 255, 0, 255}), 8);
    EXPECT_BYTES(bytes + 12, ((GLubyte[]){0, 0, 255, 255}), 4);
}

TEST(reads_that_nobody_waits_for_do_not_pile_up) {
    GLubyte bytes[4];
    new_buffer(GL_PIXEL_PACK_BUFFER, sizeof bytes, NULL), paint_slowly(BLUE);
    for (int i = 0; i < 50000; i++) glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, sizeof bytes, bytes);
    EXPECT_BYTES(bytes, QUARTERS + 8, 4);
}

TEST(a_target_that_is_also_sampled_gives_each_flushed_draw_to_the_next) {
    GLuint texture;
    new_target(&texture), clear_to(0, 0, 0, 1), glFlush();
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_ADD), glColor3ub(1, 0, 0), glEnable(GL_SCISSOR_TEST);
    int draws[HEIGHT] = {0};
    for (int i = 0; i < 60; i++) {
        int bottom = i * 23 % 48, rows = 1 + i % 16;
        glScissor(0, bottom, WIDTH, rows), show_texture(), glFlush();
        while (rows--) draws[bottom + rows]++;
    }
    color_tolerance = 0.4 / 255;
    for (int y = 0; y < HEIGHT; y++) EXPECT_RECT(0, y, WIDTH, 1, draws[y] / 255.0, 0, 0, 1);
}

static void upload_a_pixel(void) { glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS + 4); }
static void draw_green(void) { glColor4f(GREEN), glRectf(-1, -1, 0, 0); }
static void clear_a_corner(void) { glEnable(GL_SCISSOR_TEST), glScissor(0, 0, 5, 5), clear_to(GREEN), glDisable(GL_SCISSOR_TEST); }
static void clear_all(void) { clear_to(GREEN); }
static void blit_from_the_window(void) {
    GLint target;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &target);
    glBindFramebuffer(GL_FRAMEBUFFER, 0), clear_to(GREEN), glBindFramebuffer(GL_DRAW_FRAMEBUFFER, target);
    glBlitFramebuffer(9, 9, 10, 10, 0, 0, 1, 1, GL_COLOR_BUFFER_BIT, GL_NEAREST), glBindFramebuffer(GL_FRAMEBUFFER, target);
}

TEST(clearing_to_the_same_colour_again_undoes_every_kind_of_change) {
    void (*changes[])(void) = {upload_a_pixel, draw_green, clear_a_corner, clear_all, blit_from_the_window};
    static GLubyte texels[WIDTH * HEIGHT * 4];
    GLuint texture;
    new_target(&texture), clear_to(RED);
    for (int i = 0; i < 2 * COUNT(changes); i++) {
        describe("change %d", i);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels), changes[i / 2]();
        if (i % 2) EXPECT_PIXEL(0, 0, GREEN);
        clear_to(RED), glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        EXPECT_BYTES(texels, QUARTERS, 4);
    }
}

TEST(compressed_blocks_count_in_the_order_of_their_uploads) {
    static const GLubyte red[8] = {0x00, 0xF8}, green[8] = {0xE0, 0x07}, blue[8] = {0x1F, 0x00};
    const GLenum format = GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    for (int early_draws = 0; early_draws < 4; early_draws++) {
        GLubyte blocks[16];
        describe("early draws %d", early_draws);
        memcpy(blocks, red, 8), memcpy(blocks + 8, green, 8);
        new_texture(GL_TEXTURE_2D), glCompressedTexImage2D(GL_TEXTURE_2D, 0, format, 8, 4, 0, 16, blocks);
        memset(blocks, 0, sizeof blocks), clear_to(CLEARED);
        if (early_draws & 1) glViewport(0, 0, 8, 4), show_texture();
        glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 4, 0, 4, 4, format, 8, blue);
        if (early_draws & 2) glViewport(0, 4, 8, 4), show_texture();
        glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, format, 8, green);
        glViewport(0, 8, 8, 4), show_texture();
        if (early_draws & 1) EXPECT_RECT(0, 0, 4, 4, RED), EXPECT_RECT(4, 0, 4, 4, GREEN);
        if (early_draws & 2) EXPECT_RECT(0, 4, 4, 4, RED), EXPECT_RECT(4, 4, 4, 4, BLUE);
        EXPECT_RECT(0, 8, 4, 4, GREEN), EXPECT_RECT(4, 8, 4, 4, BLUE);
    }
}
