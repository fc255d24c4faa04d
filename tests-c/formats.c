/* Each internal format keeps at least the bits that it names, in textures and in render targets. */
#include "images.h"
#include "programs.h"
#include "sized-formats.h"

#include <GL/osmesa.h>

#define FOR_EACH_FORMAT(format) \
    for (const struct sized_format *format = SIZED_FORMATS; \
         format < SIZED_FORMATS + COUNT(SIZED_FORMATS) && (describe("format %#x", format->name), 1); format++)

enum { TEXELS = 37 };

/* The most that storing a value from 0 to 1 may change it. */
static double error_of(const struct sized_format *format, int component) {
    int bits = format->bits[component];
    if (format->is_float) return bits == 32 ? 1e-7 : 1.0 / 4096 + 1e-7;
    return bits ? 0.51 / ((1 << bits) - 1) : 0;
}

static float value_of(int texel, int component) { return fmodf(0.3183099f * (float)(4 * texel + component + 1), 1); }

static GLuint upload_values(const struct sized_format *format) {
    GLfloat texels[TEXELS][4];
    for (int i = 0; i < 4 * TEXELS; i++) texels[i / 4][i % 4] = value_of(i / 4, i % 4);
    GLuint texture = new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, format->name, TEXELS, 1, 0, GL_RGBA, GL_FLOAT, texels);
    return texture;
}

/* The components that the format has, as table 6.1 returns them. `steps` counts the roundings on the way. */
static void expect_values(const struct sized_format *format, GLfloat (*texels)[4], float factor, double steps) {
    for (int i = 0; i < 4 * TEXELS; i++)
        if (format->bits[i % 4] && !EXPECT_NEAR(texels[i / 4][i % 4], factor * value_of(i / 4, i % 4), steps * error_of(format, i % 4)))
            return;
}

TEST(a_texture_reads_back_and_is_sampled_with_its_bits) {
    GLfloat texels[TEXELS][4];
    new_framebuffer(GL_RGBA32F, TEXELS, 1, 0), glViewport(0, 0, TEXELS, 1);
    use_sources(NULL, "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, gl_TexCoord[0].st); }");
    FOR_EACH_FORMAT(format) {
        upload_values(format);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, texels);
        expect_values(format, texels, 1, 1);
        show_texture();
        glReadPixels(0, 0, TEXELS, 1, GL_RGBA, GL_FLOAT, texels);
        expect_values(format, texels, 1, 1.02);
        GLenum first = format->base == GL_INTENSITY ? GL_TEXTURE_INTENSITY_SIZE
                       : format->base == GL_LUMINANCE || format->base == GL_LUMINANCE_ALPHA ? GL_TEXTURE_LUMINANCE_SIZE
                                                                                            : GL_TEXTURE_RED_SIZE;
        GLenum sizes[] = {first, GL_TEXTURE_GREEN_SIZE, GL_TEXTURE_BLUE_SIZE, GL_TEXTURE_ALPHA_SIZE};
        for (int i = 0; i < 4; i++) EXPECT(level_parameter(GL_TEXTURE_2D, 0, sizes[i]) >= format->bits[i]);
    }
}

TEST(a_target_is_drawn_blended_masked_and_resolved_with_its_bits) {
    GLfloat texels[TEXELS][4];
    SKIP_ON_MESA("it does not draw into all of them");
    upload_values(&(struct sized_format){.name = GL_RGBA32F});
    glViewport(0, 0, TEXELS, 1), glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glBlendColor(0.25f, 0.25f, 0.25f, 0.25f), glBlendFunc(GL_ZERO, GL_ONE_MINUS_CONSTANT_COLOR);
    FOR_EACH_FORMAT(format) {
        GLuint samples = new_framebuffer(format->name, TEXELS, 1, 4);
        clear_to(WHITE), show_texture();
        new_framebuffer(format->name, TEXELS, 1, 0), glBindFramebuffer(GL_READ_FRAMEBUFFER, samples);
        glBlitFramebuffer(0, 0, TEXELS, 1, 0, 0, TEXELS, 1, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        GLint resolved;
        glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &resolved), glBindFramebuffer(GL_FRAMEBUFFER, resolved);
        glColorMask(0, 0, 0, 0), clear_to(WHITE), cover(), glColorMask(1, 1, 1, 1);
        glReadPixels(0, 0, TEXELS, 1, GL_RGBA, GL_FLOAT, texels);
        expect_values(format, texels, 1, 1);
        glEnable(GL_BLEND), cover(), glDisable(GL_BLEND);
        glReadPixels(0, 0, TEXELS, 1, GL_RGBA, GL_FLOAT, texels);
        expect_values(format, texels, 0.75f, 1.75);
        clear_to(value_of(0, 0), value_of(0, 1), value_of(0, 2), value_of(0, 3));
        glColorMask(0, 1, 0, 0), clear_to(WHITE), glColorMask(1, 1, 1, 1);
        glReadPixels(TEXELS - 1, 0, 1, 1, GL_RGBA, GL_FLOAT, texels);
        for (int i = 0; i < 4; i++)
            if (format->bits[i]) EXPECT_NEAR(texels[0][i], i == 1 ? 1 : value_of(0, i), error_of(format, i));
    }
}

TEST(a_narrow_window_onto_a_deep_scan_shows_every_grey) {
    GLushort scan[2][2][WIDTH];
    for (int i = 0; i < 4 * WIDTH; i++) (&scan[0][0][0])[i] = (GLushort)(30000 + 4 * (i % WIDTH));
    new_texture(GL_TEXTURE_3D), glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_LUMINANCE16, WIDTH, 2, 2, 0, GL_LUMINANCE, GL_UNSIGNED_SHORT, scan);
    use_sources(NULL, "uniform sampler3D scan; void main() { gl_FragColor = (texture3D(scan, gl_TexCoord[0].stp) * 65535. - 30000.) / 255.; }");
    show_texture();
    for (int x = 0; x < WIDTH; x++) EXPECT_PIXEL(x, 9, 4 * x / 255.0, 4 * x / 255.0, 4 * x / 255.0, 1);
}

TEST(depth_formats_keep_and_test_their_bits) {
    static const struct { GLenum name; int bits; } formats[] = {{GL_DEPTH_COMPONENT16, 16}, {GL_DEPTH_COMPONENT24, 24}, {GL_DEPTH_COMPONENT32, 32}};
    SKIP_ON_MESA("it has no 32-bit fixed-point depth");
    glEnable(GL_DEPTH_TEST), glViewport(0, 0, 3, 1);
    for (int i = 0; i < COUNT(formats); i++) {
        describe("%d bits", formats[i].bits);
        /* Beside the depth of 0.5 that the rectangle has, by the least step. */
        GLuint step = 1u << (32 - formats[i].bits), half = 0x80000000u + (formats[i].bits < 32 ? 0x80000000u >> formats[i].bits : 0);
        GLuint given[3] = {half - step, half, half + step}, back[3], texture = new_texture(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, formats[i].name, 3, 1, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, given);
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_DEPTH_SIZE), formats[i].bits);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_INT, back);
        for (int x = 0; x < 3; x++) EXPECT_NEAR(back[x], given[x], step / 2);
        new_framebuffer(GL_RGBA8, 3, 1, 0), glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, texture, 0);
        clear_to(RED), cover();
        EXPECT_RECT(0, 0, 2, 1, RED);
        EXPECT_PIXEL(2, 0, WHITE);
        clear_to(RED), glEnable(GL_POLYGON_OFFSET_FILL), glPolygonOffset(0, -1), cover(), glDisable(GL_POLYGON_OFFSET_FILL);
        EXPECT_RECT(1, 0, 2, 1, WHITE);
    }
}

TEST(a_stencil_buffer_of_sixteen_bits_counts_past_255) {
    GLushort value = 0;
    SKIP_ON_MESA("it gives 8 bits");
    new_framebuffer(GL_RGBA8, 1, 1, 0), attach_new(GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX16, 1, 1, 0);
    EXPECT_GET_INTS(GL_STENCIL_BITS, 16);
    glClearStencil(0x12FF), glClear(GL_STENCIL_BUFFER_BIT);
    glEnable(GL_STENCIL_TEST), glStencilFunc(GL_EQUAL, 0x12FF, ~0u), glStencilOp(GL_KEEP, GL_KEEP, GL_INCR), cover();
    glReadPixels(0, 0, 1, 1, GL_STENCIL_INDEX, GL_UNSIGNED_SHORT, &value);
    EXPECT_EQ(value, 0x1300);
    EXPECT_GET_INTS(GL_STENCIL_REF, 0x12FF);
}

TEST(a_palette_index_of_twelve_bits_reaches_past_255) {
    static GLubyte palette[4096][3] = {[0xABC] = {0, 255, 0}};
    SKIP_ON_MESA("it has no palettes");
    new_texture(GL_TEXTURE_2D), glColorTable(GL_TEXTURE_2D, GL_RGB, 4096, GL_RGB, GL_UNSIGNED_BYTE, palette);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX12_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_UNSIGNED_SHORT, &(GLushort){0xABC});
    show_texture();
    EXPECT_PIXEL(0, 0, GREEN);
}

BARE_TEST(osmesa_draws_and_accumulates_at_the_precision_of_its_buffer) {
    static const GLenum types[] = {GL_UNSIGNED_SHORT, GL_FLOAT};
    SKIP_ON_MESA("its buffer's type does not choose the precision");
    for (int t = 0; t < COUNT(types); t++) {
        union { GLushort shorts[4]; GLfloat floats[4]; } pixel;
        OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 16, NULL);
        EXPECT(OSMesaMakeCurrent(context, &pixel, types[t], 1, 1));
        EXPECT_GET_INTS(GL_RED_BITS, t ? 32 : 16);
        glColor4us(1000, 2002, 40004, 65534), cover();
        glAccum(GL_LOAD, 0.5f), clear_to(CLEARED), glAccum(GL_RETURN, 2), glFinish();
        for (int i = 0; i < 4; i++) EXPECT_NEAR(t ? pixel.floats[i] * 65535 : pixel.shorts[i], ((int[]){1000, 2002, 40004, 65534})[i], 0.02);
        OSMesaMakeCurrent(NULL, NULL, 0, 0, 0), OSMesaDestroyContext(context);
    }
}

BARE_TEST(a_float_osmesa_buffer_is_clamped_only_on_request) {
    GLfloat pixel[4];
    SKIP_ON_MESA("its buffer's type does not choose the precision");
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    EXPECT(OSMesaMakeCurrent(context, pixel, GL_FLOAT, 1, 1));
    glEnable(GL_BLEND), glBlendFunc(GL_ONE, GL_ONE), glColor4f(0.75f, 0.25f, 0, 1), cover(), cover(), glFinish();
    EXPECT_FLOATS(pixel, 1.5, 0.5, 0, 2);
    OSMesaColorClamp(GL_TRUE), cover(), glFinish();
    EXPECT_FLOATS(pixel, 1, 0.75, 0, 1);
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0), OSMesaDestroyContext(context);
}
