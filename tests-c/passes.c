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
