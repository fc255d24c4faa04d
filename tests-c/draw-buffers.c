/* State for each draw buffer, two sources, sample masks and layered attachments (OpenGL 3.3, chapter 4). */
#include "targets.h"

static void three_buffers(void) {
    new_framebuffer(GL_RGBA8, SIDE, SIDE, 0);
    attach_new(GL_COLOR_ATTACHMENT1, GL_RGBA16F, SIDE, SIDE, 0), attach_new(GL_COLOR_ATTACHMENT2, GL_RGBA8, SIDE, SIDE, 0);
    glDrawBuffers(3, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2});
}

#define EXPECT_BUFFER(index, ...) (glReadBuffer(GL_COLOR_ATTACHMENT0 + index), EXPECT_RECT(0, 0, SIDE, SIDE, __VA_ARGS__))

CORE_TEST(each_buffer_has_its_own_blending_and_mask) {
    GLint value[4];
    three_buffers();
    clear_to(0.25, 0.25, 0.25, 0.25);
    glEnable(GL_BLEND), glDisablei(GL_BLEND, 2), glColorMaski(2, 0, 1, 1, 0);
    glBlendFunc(GL_ONE, GL_ONE), glBlendEquationiARB(1, GL_FUNC_SUBTRACT), glBlendFunciARB(0, GL_ZERO, GL_SRC_COLOR);
    cover_with("out vec4 c[3]; void main() { c[0] = vec4(0.4); c[1] = vec4(0.75); c[2] = vec4(1); }");
    EXPECT_BUFFER(0, 0.1, 0.1, 0.1, 0.1), EXPECT_BUFFER(1, 0.5, 0.5, 0.5, 0.5), EXPECT_BUFFER(2, 0.25, 1, 1, 0.25);
    EXPECT(glIsEnabled(GL_BLEND) && glIsEnabledi(GL_BLEND, 7) && !glIsEnabledi(GL_BLEND, 2));
    glGetIntegeri_v(GL_BLEND_EQUATION_ALPHA, 1, value), EXPECT_EQ(value[0], GL_FUNC_SUBTRACT);
    glGetIntegeri_v(GL_COLOR_WRITEMASK, 2, value), EXPECT_BYTES(value, ((GLint[]){0, 1, 1, 0}), sizeof value);
    glEnablei(GL_BLEND, 8), EXPECT_ERROR(GL_INVALID_VALUE);
    glEnablei(GL_DEPTH_TEST, 0), EXPECT_ERROR(GL_INVALID_ENUM);
    glColorMaski(8, 1, 1, 1, 1), EXPECT_ERROR(GL_INVALID_VALUE);
    glGetIntegeri_v(GL_BLEND_SRC_RGB, 8, value), EXPECT_ERROR(GL_INVALID_VALUE);
    glGetIntegeri_v(GL_DEPTH_FUNC, 0, value), EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(a_buffer_that_the_shader_gives_nothing_is_left_alone) {
    SKIP_ON_MESA("the contents are undefined");
    three_buffers();
    clear_to(BLUE);
    cover_with("layout(location = 1) out vec4 c; void main() { c = vec4(1, 0, 0, 1); }");
    EXPECT_BUFFER(0, BLUE), EXPECT_BUFFER(1, RED), EXPECT_BUFFER(2, BLUE);
}

TEST(one_buffer_is_cleared_from_a_list_under_its_mask) {
    three_buffers();
    clear_to(BLUE);
    glNewList(1, GL_COMPILE), glColorMaski(1, 1, 0, 1, 1), glClearBufferfv(GL_COLOR, 1, (GLfloat[]){1, 1, 0, 1}), glEndList();
    glPushAttrib(GL_COLOR_BUFFER_BIT), glEnablei(GL_BLEND, 3), glCallList(1), glPopAttrib();
    EXPECT_BUFFER(0, BLUE), EXPECT_BUFFER(1, RED), EXPECT_BUFFER(2, BLUE);
    EXPECT(!glIsEnabledi(GL_BLEND, 3));
    clear_to(GREEN), EXPECT_BUFFER(1, GREEN);
    glClearBufferfv(GL_COLOR, 8, (GLfloat[4]){0}), EXPECT_ERROR(GL_INVALID_VALUE);
    glClearBufferfv(GL_DEPTH, 1, (GLfloat[4]){0}), EXPECT_ERROR(GL_INVALID_VALUE);
    glClearBufferfv(GL_STENCIL, 0, (GLfloat[4]){0}), EXPECT_ERROR(GL_INVALID_ENUM);
    glClearBufferuiv(GL_STENCIL, 0, (GLuint[4]){0}), EXPECT_ERROR(GL_INVALID_ENUM);
    glClearBufferfi(GL_DEPTH, 0, 0, 0), EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(blending_takes_a_second_source_into_one_buffer) {
    clear_to(0, 1, 1, 1);
    glEnable(GL_BLEND), glBlendFuncSeparate(GL_SRC1_COLOR, GL_ONE_MINUS_SRC1_COLOR, GL_ZERO, GL_SRC1_ALPHA);
    cover_with("layout(location = 0) out vec4 c; layout(location = 0, index = 1) out vec4 share;"
               "void main() { c = vec4(1, 0, 0, 1); share = vec4(0.2, 0.4, 1, 0.6); }");
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0.2, 0.6, 0, 0.6);
    three_buffers();
    glDrawArrays(GL_TRIANGLES, 0, 3), EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(the_sample_mask_names_samples_that_have_positions) {
    GLfloat position[2];
    GLuint framebuffer = new_framebuffer(GL_NONE, 0, 0, 0), texture;
    glGenTextures(1, &texture), glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, texture);
    glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, GL_RGBA8, WIDTH, HEIGHT, GL_FALSE);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D_MULTISAMPLE, texture, 0);
    clear_to(CLEARED);
    glEnable(GL_SAMPLE_MASK), glSampleMaski(0, 2), cover_with_color(1, 1, 1, 1), glDisable(GL_SAMPLE_MASK);
    glSampleMaski(1, 0), EXPECT_ERROR(GL_INVALID_VALUE);
    glGetMultisamplefv(GL_SAMPLE_POSITION, 1, position), EXPECT_FLOATS(position, 0.875, 0.375);
    glGetMultisamplefv(GL_SAMPLE_POSITION, 4, position), EXPECT_ERROR(GL_INVALID_VALUE);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    cover_with("uniform sampler2DMS t; out vec4 c;"
               "void main() { for (int i = 0; i < 4; i++) c[i] = texelFetch(t, ivec2(gl_FragCoord), i).r; }");
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 0, 1, 0, 0);
    /* A renderbuffer's samples have fixed locations, and this texture's do not. */
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), attach_new(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, WIDTH, HEIGHT, 4);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
}

static GLuint new_layers(GLenum target, GLenum format, int layers) {
    GLuint texture = new_texture(target);
    if (target == GL_TEXTURE_CUBE_MAP) glTexStorage2D(target, 1, format, SIDE, SIDE);
    else if (target == GL_TEXTURE_1D_ARRAY) glTexStorage2D(target, 1, format, SIDE, layers);
    else glTexStorage3D(target, 1, format, SIDE, SIDE, layers);
    return texture;
}

CORE_TEST(clears_reach_every_layer_and_a_geometry_shader_picks_one) {
    static const GLenum targets[] = {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_1D_ARRAY,
                                     GL_TEXTURE_CUBE_MAP_ARRAY};
    GLuint program = link_sources(COVERING_VERTEX_SHADER, "#version 330\nout vec4 c; void main() { c = vec4(1, 0, 0, 1); }");
    glAttachShader(program, compile(GL_GEOMETRY_SHADER,
        "#version 330\nlayout(triangles) in; layout(triangle_strip, max_vertices = 3) out; void main() {"
        "for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; gl_Layer = 4; EmitVertex(); } }"));
    glLinkProgram(program), glUseProgram(program);
    for (int i = 0; i < COUNT(targets); i++) {
        GLuint texture = new_layers(targets[i], GL_RGBA8, 6);
        new_framebuffer(GL_NONE, 0, 0, 0), glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
        EXPECT_EQ(attachment_parameter(GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_LAYERED), GL_TRUE);
        clear_to(BLUE), glDrawArrays(GL_TRIANGLES, 0, 3);
        for (int layer = 0; layer < 6; layer++) {
            describe("target %#x, layer %d", targets[i], layer);
            glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, layer);
            int height = targets[i] == GL_TEXTURE_1D_ARRAY ? 1 : SIDE;
            EXPECT_RECT(0, 0, SIDE, height, layer == 4, 0, layer != 4, 1);
            clear_to(GREEN), EXPECT_RECT(0, 0, SIDE, height, GREEN);
        }
    }
}

CORE_TEST(layered_attachments_must_agree_but_for_their_number_of_layers) {
    GLuint few = new_layers(GL_TEXTURE_2D_ARRAY, GL_RGBA8, 2), many = new_layers(GL_TEXTURE_2D_ARRAY, GL_RGBA8, 5);
    new_framebuffer(GL_RGBA8, SIDE, SIDE, 0), glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, many, 0);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, new_layers(GL_TEXTURE_3D, GL_RGBA8, 5), 0);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, few, 0);
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1}), clear_to(GREEN);
    new_framebuffer(GL_NONE, 0, 0, 0), glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, many, 0, 4);
    if (!on_mesa()) EXPECT_BUFFER(0, GREEN); /* llvmpipe clears only the layers that all have. */
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, many, 0, 5);
    EXPECT_STATUS(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, many, 0, -1), EXPECT_ERROR(GL_INVALID_VALUE);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, new_texture(GL_TEXTURE_2D), 0, 0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(a_barrier_shows_a_draw_what_earlier_ones_wrote) {
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, SIDE, SIDE);
    new_framebuffer(GL_NONE, 0, 0, 0), glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    clear_to(CLEARED);
    for (int i = 0; i < 3; i++) {
        glTextureBarrier();
        cover_with("uniform sampler2D t; out vec4 c; void main() { c = texelFetch(t, ivec2(gl_FragCoord), 0) + 0.2; }");
    }
    EXPECT_BUFFER(0, 0.6, 0.6, 0.6, 0.6);
}

CORE_TEST(invalidation_names_what_the_framebuffer_has) {
    glInvalidateFramebuffer(GL_FRAMEBUFFER, 2, (GLenum[]){GL_COLOR, GL_STENCIL}), EXPECT_ERROR(GL_NO_ERROR);
    glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, (GLenum[]){GL_DEPTH_ATTACHMENT}), EXPECT_ERROR(GL_INVALID_ENUM);
    three_buffers();
    glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, (GLenum[]){GL_COLOR}), EXPECT_ERROR(GL_INVALID_ENUM);
    glInvalidateFramebuffer(GL_FRAMEBUFFER, 1, (GLenum[]){GL_COLOR_ATTACHMENT8}), EXPECT_ERROR(GL_INVALID_OPERATION);
    glInvalidateSubFramebuffer(GL_FRAMEBUFFER, 0, NULL, 0, 0, -1, 1), EXPECT_ERROR(GL_INVALID_VALUE);
}

CORE_TEST(an_image_may_be_attached_twice) {
    three_buffers();
    GLuint twice = attach_new(GL_COLOR_ATTACHMENT0, GL_RGBA8, SIDE, SIDE, 0);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT2, GL_RENDERBUFFER, twice);
    EXPECT_STATUS(GL_FRAMEBUFFER_COMPLETE);
    clear_to(GREEN);
    EXPECT_BUFFER(0, GREEN), EXPECT_BUFFER(2, GREEN);
}
