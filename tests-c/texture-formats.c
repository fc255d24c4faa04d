/* Integer, signed, packed float, float depth, RGTC and ETC2 images, to and from memory. */
#include "images.h"

static void define(GLenum internal, int width, int height, GLenum format, GLenum type, const void *pixels) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, (GLint)internal, width, height, 0, format, type, pixels);
}

static void *texels(GLenum format, GLenum type) {
    static double memory[512];
    glGetTexImage(GL_TEXTURE_2D, 0, format, type, memory);
    return memory;
}

static void read_from_texture(GLuint texture) {
    new_framebuffer(GL_NONE, 0, 0, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
}

CORE_TEST(formats_report_their_bits_and_types) {
    static const GLenum cases[][6] = {
        /* The name, a format for it, the type, and the bits of red, blue and alpha. */
        {GL_R8UI, GL_RED_INTEGER, GL_UNSIGNED_INT, 8, 0, 0},
        {GL_RG16I, GL_RG_INTEGER, GL_INT, 16, 0, 0},
        {GL_RGB32UI, GL_RGB_INTEGER, GL_UNSIGNED_INT, 32, 32, 0},
        {GL_RGBA8I, GL_RGBA_INTEGER, GL_INT, 8, 8, 8},
        {GL_RGB10_A2UI, GL_BGRA_INTEGER, GL_UNSIGNED_INT, 10, 10, 2},
        {GL_R8_SNORM, GL_RED, GL_SIGNED_NORMALIZED, 8, 0, 0},
        {GL_RGBA16_SNORM, GL_RGBA, GL_SIGNED_NORMALIZED, 16, 16, 16},
        {GL_R11F_G11F_B10F, GL_RGB, GL_FLOAT, 11, 10, 0},
        {GL_RGB9_E5, GL_RGB, GL_FLOAT, 9, 9, 0},
        {GL_RGB565, GL_RGB, GL_UNSIGNED_NORMALIZED, 5, 5, 0},
        {GL_COMPRESSED_SIGNED_RG_RGTC2, GL_RG, GL_SIGNED_NORMALIZED, 8, 0, 0},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        describe("format %#x", cases[i][0]);
        define(cases[i][0], 4, 4, cases[i][1], GL_BYTE, NULL);
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT), cases[i][0]);
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_RED_TYPE), cases[i][2]);
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_RED_SIZE), cases[i][3]);
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_BLUE_SIZE), cases[i][4]);
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_ALPHA_SIZE), cases[i][5]);
        EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_SHARED_SIZE), cases[i][0] == GL_RGB9_E5 ? 5 : 0);
    }
}

TEST(integers_keep_their_bits_saturate_and_skip_pixel_transfer) {
    const GLint given[4] = {-2147483647 - 1, 0x7F800001, -5, 300};
    glPixelTransferf(GL_RED_SCALE, 0.5f);
    define(GL_RGBA32I, 1, 1, GL_RGBA_INTEGER, GL_INT, given);
    glPixelTransferf(GL_RED_SCALE, 1);
    EXPECT_BYTES(texels(GL_RGBA_INTEGER, GL_INT), given, sizeof given);
    EXPECT_BYTES(texels(GL_RGBA_INTEGER, GL_BYTE), ((GLbyte[]){-128, 127, -5, 127}), 4);
    EXPECT_BYTES(texels(GL_BGRA_INTEGER, GL_UNSIGNED_SHORT), ((GLushort[]){0, 65535, 0, 300}), 8);
    define(GL_RG16UI, 1, 1, GL_RGBA_INTEGER, GL_INT, given);
    EXPECT_BYTES(texels(GL_RGBA_INTEGER, GL_UNSIGNED_INT), ((GLuint[]){0, 65535, 0, 1}), 16);
    define(GL_RGBA8UI, 1, 1, GL_RGB_INTEGER, GL_UNSIGNED_BYTE, (GLubyte[]){7, 8, 9});
    EXPECT_BYTES(texels(GL_RGBA_INTEGER, GL_UNSIGNED_BYTE), ((GLubyte[]){7, 8, 9, 1}), 4);
    define(GL_RGB10_A2UI, 1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, (GLuint[]){1, 2000, 3, 2});
    EXPECT_EQ(*(GLuint *)texels(GL_RGBA_INTEGER, GL_UNSIGNED_INT_2_10_10_10_REV), 1 | 1023 << 10 | 3 << 20 | 2u << 30);
    define(GL_LUMINANCE_ALPHA16I_EXT, 1, 1, GL_LUMINANCE_ALPHA_INTEGER_EXT, GL_SHORT, (GLshort[]){-9, 4});
    EXPECT_BYTES(texels(GL_RGBA_INTEGER, GL_INT), ((GLint[]){-9, 0, 0, 4}), 16);
}

TEST(integers_and_other_numbers_do_not_mix) {
    GLuint pixel[4] = {1, 2, 3, 4}, texture = new_texture(GL_TEXTURE_2D);
    define(GL_RGBA8, 1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, pixel);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    define(GL_RGBA8UI, 1, 1, GL_RGBA, GL_UNSIGNED_INT, pixel);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    define(GL_RGBA8UI, 1, 1, GL_RGBA_INTEGER, GL_FLOAT, pixel);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glDrawPixels(1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, pixel);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glReadPixels(0, 0, 1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, pixel);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8UI, 0, 0, 1, 1, 0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    define(GL_RGBA8UI, 1, 1, GL_RGBA_INTEGER, GL_UNSIGNED_INT, pixel);
    texels(GL_RGBA, GL_UNSIGNED_BYTE);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glGenerateMipmap(GL_TEXTURE_2D);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    read_from_texture(texture);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_INT, pixel);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glReadPixels(0, 0, 1, 1, GL_BGRA_INTEGER, GL_UNSIGNED_INT, pixel);
    EXPECT_BYTES(pixel, ((GLuint[]){3, 2, 1, 4}), 16);
    EXPECT_GET_INTS(GL_IMPLEMENTATION_COLOR_READ_FORMAT, GL_RGBA_INTEGER);
    EXPECT_GET_INTS(GL_IMPLEMENTATION_COLOR_READ_TYPE, GL_UNSIGNED_BYTE);
    new_texture(GL_TEXTURE_2D);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RG32UI, 0, 0, 1, 1, 0);
    EXPECT_BYTES(texels(GL_RGBA_INTEGER, GL_UNSIGNED_INT), ((GLuint[]){1, 2, 0, 1}), 16);
    glReadBuffer(GL_NONE);
    glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_TYPE, (GLint *)pixel);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(signed_components_keep_zero_and_both_ends) {
    define(GL_RGBA8_SNORM, 1, 1, GL_RGBA, GL_BYTE, (GLbyte[]){-128, -127, 0, 127});
    /* Mesa reads -128 as less than -1. */
    EXPECT_FLOATS(texels(GL_RGBA, GL_FLOAT), on_mesa() ? -128 / 127.0 : -1, -1, 0, 1);
    define(GL_RGBA16_SNORM, 1, 1, GL_RGBA, GL_FLOAT, (GLfloat[]){-3, -0.25f, 0, 3});
    EXPECT_BYTES(texels(GL_RGBA, GL_SHORT), ((GLshort[]){-32767, -8192, 0, 32767}), 8);
    EXPECT_BYTES(texels(GL_RGBA, GL_UNSIGNED_BYTE), ((GLubyte[]){0, 0, 0, 255}), 4);
}

CORE_TEST(packed_floats_follow_their_formulas) {
    define(GL_R11F_G11F_B10F, 2, 1, GL_RGB, GL_FLOAT, (GLfloat[]){1.5f, -2, 1e9f, INFINITY, 0.25f, 3});
    const GLuint small[2] = {(15 << 6 | 32) | (30u << 5 | 31) << 22, 31 << 6 | 13 << 6 << 11 | (16u << 5 | 16) << 22};
    EXPECT_BYTES(texels(GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV), small, 8);
    define(GL_RGB32F, 1, 1, GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV, small);
    EXPECT_FLOATS(texels(GL_RGB, GL_FLOAT), 1.5, 0, 64512);
    define(GL_RGB9_E5, 2, 1, GL_RGB, GL_FLOAT, (GLfloat[]){1, 0.5f, -1, 1.9999f, 0, 0.25f});
    const GLuint shared[2] = {256 | 128 << 9 | 16u << 27, 256 | 32 << 18 | 17u << 27};
    EXPECT_BYTES(texels(GL_RGB, GL_UNSIGNED_INT_5_9_9_9_REV), shared, 8);
    EXPECT_FLOATS(texels(GL_RGBA, GL_FLOAT), 1, 0.5, 0, 1, 2, 0, 0.25, 1);
    texels(GL_RGBA, GL_UNSIGNED_INT_10F_11F_11F_REV);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(float_depth_keeps_every_bit_beside_its_stencil) {
    const struct { GLfloat depth; GLuint stencil; } given[2] = {{1e-20f, 0xA5}, {0.75f, 3}};
    define(GL_DEPTH32F_STENCIL8, 2, 1, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, given);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_DEPTH_TYPE), GL_FLOAT);
    EXPECT_BYTES(texels(GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV), given, sizeof given);
    EXPECT_BYTES(texels(GL_DEPTH_COMPONENT, GL_FLOAT), ((GLfloat[]){1e-20f, 0.75f}), 8);
    EXPECT_BYTES(texels(GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8), ((GLuint[]){0xA5, 0xBFFFFF03}), 8);
    texels(GL_DEPTH_COMPONENT, GL_FLOAT_32_UNSIGNED_INT_24_8_REV);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

CORE_TEST(rgtc_is_decoded_and_encoded) {
    /* The first row has codes 0, 1, 2 and 7. */
    const GLubyte block[8] = {140, 0, 0x88, 0x0E};
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, 8, block);
    EXPECT_BYTES(texels(GL_RED, GL_UNSIGNED_BYTE), ((GLubyte[]){140, 0, 120, 20}), 4);
    /* As signed numbers the ends are in the other order, so code 7 is the greatest value. */
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_SIGNED_RED_RGTC1, 4, 4, 0, 8, block);
    const GLfloat *values = texels(GL_RED, GL_FLOAT);
    const double expected[4] = {-116 / 127.0, 0, -0.8 * 116 / 127, 1};
    for (int i = 0; i < 4; i++) EXPECT_NEAR(values[i], expected[i], 1 / 127.0);
    GLfloat ramp[3 * 5][2];
    for (int i = 0; i < 15; i++) ramp[i][0] = (float)i * 0.02f, ramp[i][1] = -0.5f;
    define(GL_COMPRESSED_SIGNED_RG_RGTC2, 5, 3, GL_RG, GL_FLOAT, ramp);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), 32);
    values = texels(GL_RG, GL_FLOAT);
    for (int i = 0; i < 30; i++) EXPECT_NEAR(values[i], ramp[i / 2][i % 2], 0.03);
    glCompressedTexImage3D(GL_TEXTURE_3D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 1, 0, 8, block);
    EXPECT(glGetError() != GL_NO_ERROR);
}

CORE_TEST(eac_follows_its_formulas) {
    /* Base 100, table 0, and down the first column codes 0, 3, 4 and 7; then the same with no multiplier. */
    const GLubyte blocks[16] = {100, 0x20, 0x0E, 0x70, 0, 0, 0, 0, 100, 0x00, 0x0E, 0x70};
    const int modifiers[4] = {-3, -15, 2, 14};
    for (int is_signed = 0; is_signed < 2; is_signed++) {
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RG11_EAC + is_signed, 1, 4, 0, 16, blocks);
        const GLfloat *values = texels(GL_RG, GL_FLOAT);
        for (int i = 0; i < 8; i++) {
            int value = 800 + (is_signed ? 0 : 4) + modifiers[i / 2] * (i % 2 ? 1 : 16);
            EXPECT_NEAR(values[i], fmin(value / (is_signed ? 1023.0 : 2047.0), 1), 4e-5);
        }
    }
}

TEST(etc2_is_sampled_and_listed) {
    /* Individual colours, red on the left and blue on the right, each with a modifier of 2. */
    const GLubyte block[8] = {0xF0, 0x00, 0x0F};
    new_texture(GL_TEXTURE_2D);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 8, block);
    show_texture();
    EXPECT_RECT(0, 0, WIDTH / 2, HEIGHT, 1, 2 / 255.0, 2 / 255.0, 1);
    EXPECT_RECT(WIDTH / 2, 0, WIDTH / 2, HEIGHT, 2 / 255.0, 2 / 255.0, 1, 1);
    GLint names[128] = {0}, found = 0;
    glGetIntegerv(GL_COMPRESSED_TEXTURE_FORMATS, names);
    for (int i = 0; i < COUNT(names); i++) found += names[i] == GL_COMPRESSED_RGB8_ETC2;
    EXPECT_EQ(found, 1);
}

CORE_TEST(the_core_profile_refuses_the_old_formats_and_borders) {
    const GLenum removed[] = {3, GL_ALPHA, GL_LUMINANCE8, GL_INTENSITY, GL_ALPHA32F_ARB, GL_SLUMINANCE8, GL_COMPRESSED_ALPHA};
    for (int i = 0; i < COUNT(removed); i++) {
        describe("format %#x", removed[i]);
        define(removed[i], 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        EXPECT_ERROR(GL_INVALID_VALUE);
    }
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    EXPECT_ERROR(GL_INVALID_VALUE);
    SKIP_ON_MESA("it takes the old pixel formats in every profile");
    const GLenum formats[] = {GL_ALPHA, GL_LUMINANCE, GL_COLOR_INDEX};
    for (int i = 0; i < COUNT(formats); i++) {
        define(GL_RGBA, 1, 1, formats[i], GL_UNSIGNED_BYTE, NULL);
        EXPECT_ERROR(GL_INVALID_ENUM);
    }
}

TEST(sized_getters_write_nothing_without_the_room) {
    GLubyte bytes[128], untouched[128];
    memset(bytes, 0x5A, sizeof bytes), memset(untouched, 0x5A, sizeof untouched);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, GL_RED, GL_UNSIGNED_BYTE, untouched);
    for (int spare = -1; spare <= 0; spare++) {
        GLenum error = spare ? GL_INVALID_OPERATION : GL_NO_ERROR;
        /* The last row has no padding. */
        glReadnPixelsARB(0, 0, 1, 2, GL_RGB, GL_UNSIGNED_BYTE, 7 + spare, bytes);
        EXPECT_ERROR(error);
        glGetnTexImageARB(GL_TEXTURE_2D, 0, GL_RG, GL_UNSIGNED_BYTE, 32 + spare, bytes);
        EXPECT_ERROR(error);
        glGetnPixelMapusvARB(GL_PIXEL_MAP_R_TO_R, 2 + spare, (void *)bytes);
        EXPECT_ERROR(error);
        glGetnPolygonStippleARB(128 + spare, bytes);
        EXPECT_ERROR(error);
        if (!on_mesa()) { /* Its OSMesa has neither. */
            glGetnCompressedTexImageARB(GL_TEXTURE_2D, 0, 8 + spare, bytes);
            EXPECT_ERROR(error);
            glGetnMinmaxARB(GL_MINMAX, GL_FALSE, GL_RGBA, GL_FLOAT, 32 + spare, bytes);
            EXPECT_ERROR(error);
        }
        EXPECT_EQ(memcmp(bytes, untouched, sizeof bytes) == 0, spare != 0);
    }
}
