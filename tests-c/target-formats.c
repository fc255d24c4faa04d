/* Drawing, clearing and blitting with sRGB, integer, signed and float buffers (OpenGL 3.3, chapter 4). */
#include "targets.h"

static double encoded(double linear) { return linear < 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055; }

static void blit_to(GLenum format, int side, GLenum filter) {
    GLint source;
    glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING, &source);
    GLuint target = new_framebuffer(format, side, side, 0);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, side, side, GL_COLOR_BUFFER_BIT, filter);
    glBindFramebuffer(GL_FRAMEBUFFER, target);
}

CORE_TEST(srgb_applies_to_clears_draws_and_blends_only_when_enabled) {
    color_tolerance = 1 / 255.0;
    new_framebuffer(GL_SRGB8_ALPHA8, SIDE, SIDE, 0);
    EXPECT_EQ(attachment_parameter(GL_COLOR_ATTACHMENT0, GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING), GL_SRGB);
    cover_with_color(0.5, 0.2, 0.002, 0.4);
    EXPECT_RECT(0, 0, SIDE, SIDE, 0.5, 0.2, 0.002, 0.4);
    glEnable(GL_FRAMEBUFFER_SRGB);
    cover_with_color(0.5, 0.2, 0.002, 0.4);
    glDisable(GL_FRAMEBUFFER_SRGB);
    EXPECT_RECT(0, 0, SIDE, SIDE, encoded(0.5), encoded(0.2), encoded(0.002), 0.4);
    glEnable(GL_FRAMEBUFFER_SRGB), glEnable(GL_BLEND), glBlendFunc(GL_ONE, GL_ONE);
    clear_to(0.25, 0, 0.05, 0.2);
    cover_with_color(0.25, 0, 2, 0.2);
    glDisable(GL_FRAMEBUFFER_SRGB);
    EXPECT_RECT(0, 0, SIDE, SIDE, encoded(0.5), 0, 1, 0.4);
}

CORE_TEST(blits_filter_and_resolve_srgb_as_linear_colours) {
    glEnable(GL_FRAMEBUFFER_SRGB);
    new_framebuffer(GL_SRGB8_ALPHA8, SIDE, SIDE, 4);
    clear_to(0, 0, 1, 1);
    glEnable(GL_SAMPLE_MASK), glSampleMaski(0, 5);
    cover_with_color(1, 0, 1, 1);
    blit_to(GL_SRGB8_ALPHA8, SIDE, GL_NEAREST);
    glDisable(GL_FRAMEBUFFER_SRGB);
    EXPECT_RECT(0, 0, SIDE, SIDE, encoded(0.5), 0, 1, 1);
    glEnable(GL_FRAMEBUFFER_SRGB);
    blit_to(GL_RGBA8, 2 * SIDE, GL_LINEAR);
    EXPECT_RECT(0, 0, 2 * SIDE, 2 * SIDE, 0.5, 0, 1, 1);
    glDisable(GL_FRAMEBUFFER_SRGB);
    blit_to(GL_SRGB8_ALPHA8, SIDE, GL_NEAREST);
    EXPECT_RECT(0, 0, SIDE, SIDE, 0.5, 0, 1, 1);
}

CORE_TEST(integers_are_stored_exactly_and_never_blended) {
    GLuint pixel[4];
    new_framebuffer(GL_RGBA32UI, SIDE, SIDE, 0);
    glClearBufferuiv(GL_COLOR, 0, (GLuint[]){1, 2, 0x7F800001, 4});
    glEnable(GL_BLEND), glBlendFunc(GL_ONE, GL_ONE), glColorMask(1, 1, 0, 1);
    cover_with("out uvec4 c; void main() { c = uvec4(0xFFFFFFFFu, 16777217u, 9u, 1u); }");
    glReadPixels(3, 3, 1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, pixel);
    EXPECT_BYTES(pixel, ((GLuint[]){0xFFFFFFFF, 16777217, 0x7F800001, 1}), sizeof pixel);
    new_framebuffer(GL_RG16I, SIDE, SIDE, 0);
    glClearBufferiv(GL_COLOR, 0, (GLint[]){-2, 0x0F, 0, 0});
    glEnable(GL_COLOR_LOGIC_OP), glLogicOp(GL_XOR);
    cover_with("out ivec4 c; void main() { c = ivec4(1, -256, 0, 0); }");
    glReadPixels(3, 3, 1, 1, GL_RGBA_INTEGER, GL_INT, pixel);
    EXPECT_BYTES(pixel, ((GLint[]){-1, -241, 0, 1}), sizeof pixel);
}

TEST(integer_buffers_take_their_own_clear_colour_and_need_a_shader) {
    GLint pixel[4];
    new_framebuffer(GL_RGBA8I, SIDE, SIDE, 0);
    glClearColorIiEXT(-128, 127, -1, 5), glClear(GL_COLOR_BUFFER_BIT);
    for (int again = 0; again < 2; again++) cover(), EXPECT_ERROR(GL_INVALID_OPERATION);
    glReadPixels(3, 3, 1, 1, GL_RGBA_INTEGER, GL_INT, pixel);
    EXPECT_BYTES(pixel, ((GLint[]){-128, 127, -1, 5}), sizeof pixel);
}

CORE_TEST(each_format_blends_within_its_own_range) {
    static const struct { GLenum format; double sum[4]; } cases[] = {
        {GL_RGBA32F, {4.5, -0.75, -4, 0.5}}, {GL_RGBA16F, {4.5, -0.75, -4, 0.5}}, {GL_RG16F, {4.5, -0.75, 0, 1}},
        {GL_R16F, {4.5, 0, 0, 1}},           {GL_R11F_G11F_B10F, {4.5, 0, 0, 1}}, {GL_RGBA16_SNORM, {1, -0.75, -1, 0.5}},
        {GL_RGBA16, {1, 0, 0, 0.5}}};
    glEnable(GL_BLEND), glBlendFunc(GL_ONE, GL_ONE), glClampColor(GL_CLAMP_READ_COLOR, GL_FALSE);
    for (int i = 0; i < COUNT(cases); i++) {
        const double *sum = cases[i].sum;
        describe("format %#x", cases[i].format);
        new_framebuffer(cases[i].format, SIDE, SIDE, 4);
        clear_to(0.5, -0.5, -2, 0.25);
        cover_with_color(4, -0.25, -2, 0.25);
        blit_to(cases[i].format, SIDE, GL_NEAREST);
        EXPECT_FLOATS(corner_floats(), sum[0], sum[1], sum[2], sum[3]);
    }
}

CORE_TEST(unsigned_fields_blend_apart_with_clamped_sources) {
    static const struct { GLenum format; int channels; double step; } cases[] = {
        {GL_R8, 1, 1 / 255.0},      {GL_RG8, 2, 1 / 255.0},      {GL_R16, 1, 1e-4},
        {GL_RGB565, 3, 1 / 31.0},   {GL_RGB10_A2, 3, 1 / 1023.0}, {GL_RGBA16, 4, 1e-4}};
    /* Red's source is clamped to 1, blue's constant to 0, and green is masked. */
    const double expected[] = {1 * 0.5 + 0.2 * 0.75, 0.4, 0.5 * 0 + 0.8 * 0.75, 0.25 * 1 + 1 * 0.75};
    glEnable(GL_BLEND), glBlendColor(0.5, 1, -3, 2), glBlendFunc(GL_CONSTANT_COLOR, GL_ONE_MINUS_SRC_ALPHA);
    for (int i = 0; i < COUNT(cases); i++) {
        describe("format %#x", cases[i].format);
        new_framebuffer(cases[i].format, SIDE, SIDE, 0);
        glColorMask(1, 1, 1, 1), clear_to(0.2, 0.4, 0.8, 1);
        glColorMask(1, 0, 1, 1), cover_with_color(1.5, 1, 0.5, 0.25);
        for (int channel = 0; channel < cases[i].channels; channel++)
            EXPECT_NEAR(corner_floats()[channel], expected[channel], cases[i].step);
    }
}

TEST(clamping_follows_the_buffer_unless_it_is_set) {
    glBlendColor(2, -1, 0.5, 1), glColor4f(3, -2, 0.5, 1);
    EXPECT_GET_FLOATS(GL_BLEND_COLOR, 1, 0, 0.5, 1);
    new_framebuffer(GL_RGBA32F, SIDE, SIDE, 0);
    EXPECT_GET_FLOATS(GL_BLEND_COLOR, 2, -1, 0.5, 1);
    cover();
    EXPECT_FLOATS(corner_floats(), 1, 0, 0.5, 1);
    glPushAttrib(GL_LIGHTING_BIT | GL_COLOR_BUFFER_BIT);
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FALSE), cover();
    EXPECT_FLOATS(corner_floats(), 3, -2, 0.5, 1);
    glClampColor(GL_CLAMP_READ_COLOR, GL_TRUE);
    EXPECT_FLOATS(corner_floats(), 1, 0, 0.5, 1);
    glClampColor(GL_CLAMP_READ_COLOR, GL_FALSE), glClampColor(GL_CLAMP_FRAGMENT_COLOR, GL_TRUE), cover();
    EXPECT_FLOATS(corner_floats(), 1, 0, 0.5, 1);
    glPopAttrib();
    EXPECT_GET_INTS(GL_CLAMP_VERTEX_COLOR, GL_TRUE), EXPECT_GET_INTS(GL_CLAMP_FRAGMENT_COLOR, GL_FIXED_ONLY);
    glClampColor(GL_CLAMP_READ_COLOR, GL_CLAMP), EXPECT_ERROR(GL_INVALID_ENUM);
}

CORE_TEST(float_depths_keep_every_bit) {
    new_framebuffer(GL_NONE, 0, 0, 0);
    attach_new(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH32F_STENCIL8, SIDE, SIDE, 0);
    glDrawBuffer(GL_NONE), glReadBuffer(GL_NONE);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 1e-12f, 77);
    EXPECT(depth_at(3, 3) == (GLfloat)1e-12f), EXPECT_STENCIL(3, 3, 77);
    glEnable(GL_DEPTH_TEST), glDepthFunc(GL_GREATER);
    cover_with("void main() { gl_FragDepth = 1.0000002e-12; }");
    EXPECT(depth_at(3, 3) == (GLfloat)1.0000002e-12f);
    SKIP_ON_MESA("its libOSMesa does not export glClipControl");
    glClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    use_sources("#version 330\nvoid main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 3e-9, 1); }",
                "#version 330\nvoid main() {}");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    EXPECT_NEAR(depth_at(3, 3), 3e-9, 1e-15);
    /* A unit of offset is the last bit of the polygon's greatest depth, which is from 2^-29 to 2^-28. */
    glEnable(GL_POLYGON_OFFSET_FILL), glPolygonOffset(0, 1024), glDrawArrays(GL_TRIANGLES, 0, 3);
    EXPECT_NEAR(depth_at(3, 3) - 3e-9, ldexp(1024, -29 - 23), 2e-15);
}

CORE_TEST(blits_refuse_formats_that_do_not_go_together) {
    static const GLenum cases[][3] = {{GL_RGBA8UI, GL_RGBA8, GL_NEAREST}, {GL_RGBA16F, GL_RGBA8I, GL_NEAREST},
                                      {GL_RGBA8I, GL_RGBA8UI, GL_NEAREST}, {GL_RGBA8I, GL_RGBA8I, GL_LINEAR}};
    for (int i = 0; i < COUNT(cases); i++) {
        new_framebuffer(cases[i][0], SIDE, SIDE, 0);
        blit_to(cases[i][1], SIDE, cases[i][2]);
        EXPECT_ERROR(GL_INVALID_OPERATION);
    }
    new_framebuffer(GL_RGBA8, SIDE, SIDE, 0), attach_new(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, SIDE, SIDE, 0);
    clear_to(RED);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT, GL_NEAREST);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    EXPECT_PIXEL(3, 3, CLEARED);
}
