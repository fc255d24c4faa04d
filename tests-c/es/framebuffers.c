/* The rules of OpenGL ES for framebuffers (ES 3.0, chapter 4). */
#include "es.h"

ES_TEST(only_some_formats_can_be_drawn_into) {
    static const GLenum accepted[] = {GL_R8, GL_RGB565, GL_RGB8, GL_SRGB8_ALPHA8, GL_RG16UI, GL_R11F_G11F_B10F, GL_RGBA32F, GL_RG16_EXT},
                        refused[] = {GL_RGBA, GL_SRGB8, GL_RGB8UI, GL_RGB32F, GL_RGB9_E5, GL_LUMINANCE};
    new_framebuffer();
    for (int i = 0; i < COUNT(accepted); i++) {
        describe("format %#x", accepted[i]);
        attach_renderbuffer(GL_COLOR_ATTACHMENT0, accepted[i], 0);
        EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    }
    for (int i = 0; i < COUNT(refused); i++) {
        describe("format %#x", refused[i]);
        glRenderbufferStorage(GL_RENDERBUFFER, refused[i], 4, 4);
        EXPECT_ERROR(GL_INVALID_ENUM);
    }
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 4, 4, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
}

ES_TEST(depth_and_stencil_must_be_one_image) {
    new_framebuffer();
    GLuint both = attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH24_STENCIL8, 0);
    attach_renderbuffer(GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX8, 0);
    EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNSUPPORTED);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_STENCIL_ATTACHMENT, GL_RENDERBUFFER, both);
    EXPECT_EQ(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
}

ES_TEST(srgb_buffers_always_encode_and_others_never) {
    clear_to(.5, 0, 1, .5);
    EXPECT_PIXEL(0, 0, .5, 0, 1, .5);
    new_framebuffer(), attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_SRGB8_ALPHA8, 0);
    use_fragment(NULL, "void main() { gl_FragColor = vec4(.5); }");
    fill();
    EXPECT_PIXEL(0, 0, .7354, .7354, .7354, .5);
}

ES_TEST(the_window_is_the_back_buffer) {
    GLint type = 0;
    EXPECT_GET_INTS(GL_DRAW_BUFFER0, GL_BACK);
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_BACK, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
    EXPECT_EQ(type, GL_FRAMEBUFFER_DEFAULT);
    glDrawBuffers(1, (GLenum[]){GL_BACK}), EXPECT_ERROR(GL_NO_ERROR);
    glDrawBuffers(2, (GLenum[]){GL_BACK, GL_NONE}), EXPECT_ERROR(GL_INVALID_OPERATION);
    glReadBuffer(GL_FRONT), EXPECT_ERROR(GL_INVALID_ENUM);
    FUNCTION(PFNGLDISCARDFRAMEBUFFEREXTPROC, "glDiscardFramebufferEXT")(GL_FRAMEBUFFER, 1, (GLenum[]){GL_DEPTH_EXT});
    EXPECT_ERROR(GL_NO_ERROR);
    new_framebuffer();
    glDrawBuffers(2, (GLenum[]){GL_NONE, GL_COLOR_ATTACHMENT1}), EXPECT_ERROR(GL_NO_ERROR);
    glDrawBuffers(1, (GLenum[]){GL_COLOR_ATTACHMENT1}), EXPECT_ERROR(GL_INVALID_OPERATION);
}

static GLenum read_error(GLenum format, GLenum type, void *pixel) {
    glReadPixels(0, 0, 1, 1, format, type, pixel);
    return glGetError();
}

ES_TEST(each_kind_of_buffer_is_read_in_its_own_way) {
    GLuint pixel[4];
    GLfloat floats[4];
    GLint format, type;
    clear_to(RED);
    EXPECT_EQ(read_error(GL_BGRA_EXT, GL_UNSIGNED_BYTE, pixel), GL_NO_ERROR);
    EXPECT_BYTES(pixel, "\0\0\xFF\xFF", 4);
    EXPECT_EQ(read_error(GL_RGBA, GL_FLOAT, pixel), GL_INVALID_OPERATION);
    EXPECT_EQ(read_error(GL_LUMINANCE, GL_UNSIGNED_BYTE, pixel), GL_INVALID_OPERATION);
    new_framebuffer(), attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RG16F, 0);
    glClearBufferfv(GL_COLOR, 0, (GLfloat[]){3, -2, 7, 7});
    EXPECT_EQ(read_error(GL_RGBA, GL_FLOAT, floats), GL_NO_ERROR);
    EXPECT_FLOATS(floats, 3, -2, 0, 1);
    glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_FORMAT, &format), glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_TYPE, &type);
    EXPECT_EQ(read_error((GLenum)format, (GLenum)type, pixel), GL_NO_ERROR);
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_R8UI, 0);
    EXPECT_EQ(read_error(GL_RGBA_INTEGER, GL_UNSIGNED_INT, pixel), GL_NO_ERROR);
    EXPECT_EQ(read_error(GL_RGBA_INTEGER, GL_INT, pixel), GL_INVALID_OPERATION);
}

static GLenum blit_error(GLuint from, GLuint to, int shift) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from), glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to);
    glBlitFramebuffer(0, 0, 8, 8, shift, 0, 8 + shift, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    return glGetError();
}

ES_TEST(a_resolve_keeps_its_place_and_format) {
    GLuint samples = new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 4), clear_to(GREEN);
    GLuint other = new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_RGB565, 0);
    EXPECT_EQ(blit_error(samples, 0, 1), GL_INVALID_OPERATION);
    EXPECT_EQ(blit_error(samples, other, 0), GL_INVALID_OPERATION);
    EXPECT_EQ(blit_error(0, samples, 0), GL_INVALID_OPERATION);
    EXPECT_EQ(blit_error(other, other, 8), GL_INVALID_OPERATION);
    EXPECT_EQ(blit_error(samples, 0, 0), GL_NO_ERROR);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    EXPECT_RECT(0, 0, 8, 8, GREEN);
}

ES_TEST(integers_have_no_samples) {
    SKIP_ON_MESA("it gives OpenGL ES 3.2");
    GLint counts = -1;
    glGetInternalformativ(GL_RENDERBUFFER, GL_R8UI, GL_NUM_SAMPLE_COUNTS, 1, &counts);
    EXPECT_EQ(counts, 0);
    new_framebuffer(), attach_renderbuffer(GL_COLOR_ATTACHMENT0, GL_R8UI, 4);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}
