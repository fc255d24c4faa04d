/* Framebuffer and renderbuffer objects, buffer selection, blits and resolves. */
#include "targets.h"

/* Leaves a 2x2 framebuffer of QUARTERS bound for reading, and the window for drawing. */
static void read_from_quarters(void) {
    new_framebuffer(GL_RGBA8, 2, 2, 0);
    glWindowPos2i(0, 0);
    glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
}

TEST(completeness_names_the_fault) {
    new_framebuffer(GL_NONE, 0, 0, 0);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    glClear(GL_COLOR_BUFFER_BIT);
    EXPECT_ERROR(GL_INVALID_FRAMEBUFFER_OPERATION);
    attach_new(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 4, 4, 0);
    EXPECT_STATUS(GL_FRAMEBUFFER_COMPLETE); /* The draw buffer may lack an image, as in OpenGL 4.1. */
    attach_new(GL_COLOR_ATTACHMENT0, GL_DEPTH_COMPONENT16, 4, 4, 0);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGB8, 4, 4);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGB8, 9, 2);
    EXPECT_STATUS(GL_FRAMEBUFFER_COMPLETE);
    EXPECT_GET_INTS(GL_ALPHA_BITS, 0);
    EXPECT_GET_INTS(GL_STENCIL_BITS, 0);
}

TEST(a_texture_is_drawn_into_and_then_sampled) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 8, 8, 0, GL_RGB, GL_FLOAT, NULL);
    new_framebuffer(GL_NONE, 0, 0, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    clear_to(0, 1, 0, 0);
    glViewport(0, 0, 4, 8);
    glColor4f(1, 0, 0, 0), glRectf(-1, -1, 1, 1), glColor4f(WHITE);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
    show_texture();
    EXPECT_RECT(0, 0, 32, 64, RED);
    EXPECT_RECT(32, 0, 32, 64, GREEN);
}

TEST(an_attachment_follows_its_layer_and_redefinition) {
    GLubyte read[8];
    GLuint texture = new_texture(GL_TEXTURE_3D);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    new_framebuffer(GL_NONE, 0, 0, 0);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, 1);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    clear_to(BLUE);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
    EXPECT_BYTES(read, ((GLubyte[]){255, 0, 0, 255, 0, 0, 255, 255}), 8);
    EXPECT_EQ(attachment_parameter(GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER), 1);
}

TEST(deletion_detaches_only_from_the_bound_framebuffer) {
    GLuint first = new_framebuffer(GL_NONE, 0, 0, 0), renderbuffer = attach_new(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4, 4, 0);
    clear_to(GREEN);
    new_framebuffer(GL_NONE, 0, 0, 0);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glDeleteRenderbuffers(1, &renderbuffer);
    EXPECT_EQ(attachment_parameter(GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), GL_NONE);
    glBindFramebuffer(GL_FRAMEBUFFER, first);
    EXPECT_PIXEL(3, 3, GREEN);
    glDeleteFramebuffers(1, &first);
    EXPECT_GET_INTS(GL_READ_FRAMEBUFFER_BINDING, 0);
    EXPECT_PIXEL(3, 3, CLEARED);
}

TEST(draw_and_read_buffers_belong_to_the_framebuffer) {
    new_framebuffer(GL_RGBA8, 4, 4, 0);
    attach_new(GL_COLOR_ATTACHMENT2, GL_RGBA32F, 4, 4, 0);
    glDrawBuffers(3, (GLenum[]){GL_COLOR_ATTACHMENT2, GL_NONE, GL_COLOR_ATTACHMENT0});
    clear_to(BLUE);
    glDrawBuffer(GL_COLOR_ATTACHMENT0);
    clear_to(RED);
    EXPECT_PIXEL(0, 0, RED);
    glReadBuffer(GL_COLOR_ATTACHMENT2);
    EXPECT_PIXEL(0, 0, BLUE);
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0});
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glDrawBuffer(GL_FRONT);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    EXPECT_GET_INTS(GL_READ_BUFFER, GL_FRONT);
    glDrawBuffer(GL_COLOR_ATTACHMENT0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glPushAttrib(GL_COLOR_BUFFER_BIT);
    glDrawBuffer(GL_NONE);
    clear_to(RED);
    glPopAttrib();
    EXPECT_GET_INTS(GL_DRAW_BUFFER, GL_FRONT);
    EXPECT_PIXEL(0, 0, CLEARED);
}

TEST(a_blit_scales_mirrors_and_clips) {
    read_from_quarters();
    glBlitFramebuffer(0, 0, 2, 2, 0, 0, 8, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBlitFramebuffer(0, 0, 2, 2, 12, 12, 10, 10, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBlitFramebuffer(-1, 0, 3, 2, 20, 20, 24, 22, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glEnable(GL_SCISSOR_TEST);
    glScissor(34, 34, 9, 9);
    glBlitFramebuffer(0, 0, 2, 2, 30, 30, 38, 38, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    expect_quarters(0, 0, 4);
    EXPECT_PIXEL(10, 10, WHITE);
    EXPECT_PIXEL(11, 10, BLUE);
    expect_quarters(21, 20, 1);
    EXPECT_RECT(34, 34, 4, 4, WHITE);
    EXPECT_EQ(count_pixels(CLEARED), WIDTH * HEIGHT - 64 - 4 - 4 - 16);
}

TEST(a_linear_blit_clamps_to_the_edge) {
    read_from_quarters();
    glBlitFramebuffer(0, 0, 2, 2, 0, 0, 4, 4, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glBlitFramebuffer(0, 0, 2, 2, 0, 0, 4, 4, GL_DEPTH_BUFFER_BIT, GL_LINEAR);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    EXPECT_PIXEL(0, 0, RED);
    EXPECT_PIXEL(1, 0, .75, .25, 0, 1);
    EXPECT_PIXEL(1, 1, .625, .25, .25, 1);
}

TEST(a_blit_converts_formats_and_moves_depth_and_stencil) {
    clear_to(.2f, .4f, .6f, .8f);
    glClearDepth(.25), glClearStencil(9);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    GLuint target = new_framebuffer(GL_RG32F, 4, 4, 0);
    attach_new(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 4, 4, 0);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 8, 8, 0, 0, 4, 4, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, target);
    EXPECT_RECT(0, 0, 4, 4, .2, .4, 0, 1);
    EXPECT_DEPTH(3, 3, .25);
    EXPECT_STENCIL(3, 3, 9);
}

TEST(a_resolve_averages_the_samples) {
    GLuint word;
    new_framebuffer(GL_RGBA8, WIDTH, HEIGHT, 4);
    EXPECT_GET_INTS(GL_SAMPLES, 4);
    clear_to(BLUE);
    pixel_view();
    glColor4f(RED), glRectf(0, 0, 8.5f, 8);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &word);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 16, 16, 0, 0, 8, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBlitFramebuffer(0, 0, 16, 16, 0, 0, 16, 16, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    EXPECT_PIXEL(7, 3, RED);
    EXPECT_PIXEL(8, 3, .5, 0, .5, 1);
    EXPECT_PIXEL(9, 3, BLUE);
}

TEST(renderbuffer_storage_has_limits) {
    GLint limit, width;
    glGetIntegerv(GL_MAX_RENDERBUFFER_SIZE, &limit);
    new_framebuffer(GL_RGBA8, limit, 1, 0);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, limit + 1, 1);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_COMPRESSED_RGB, 1, 1);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glGetRenderbufferParameteriv(GL_RENDERBUFFER, GL_RENDERBUFFER_WIDTH, &width);
    EXPECT_EQ(width, limit);
    clear_to(GREEN);
    EXPECT_PIXEL(limit - 1, 0, GREEN);
}

TEST(the_window_describes_its_attachments) {
    EXPECT_EQ(attachment_parameter(GL_FRONT_LEFT, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), GL_FRAMEBUFFER_DEFAULT);
    EXPECT_EQ(attachment_parameter(GL_DEPTH, GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE), 24);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

INDEX_TEST(a_linear_blit_does_not_average_colour_indices) {
    glWindowPos2i(0, 0), glDrawPixels(2, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){10, 200});
    glBlitFramebuffer(0, 0, 2, 1, 0, 8, 6, 9, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    for (int x = 0; x < 6; x++) EXPECT_INDEX(x, 8, x < 3 ? 10 : 200);
}
