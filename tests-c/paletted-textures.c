/* EXT_paletted_texture and EXT_shared_texture_palette, which Mesa lacks. */
#include "images.h"

#define PALETTE_TEST(name) \
    static void name(void); \
    TEST(name) { \
        SKIP_ON_MESA("it has no paletted textures"); \
        new_texture(GL_TEXTURE_2D); \
        glPixelStorei(GL_UNPACK_ALIGNMENT, 1); \
        name(); \
    } \
    static void name(void)

static void define_indices(GLenum format, int a, int b, int c, int d) {
    glTexImage2D(GL_TEXTURE_2D, 0, format, 2, 2, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, (GLubyte[]){a, b, c, d});
}

static void define_palette(GLenum target) {
    glColorTableEXT(target, GL_RGBA8, 4, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
}

static GLint table_parameter(GLenum target, GLenum name) {
    GLint value = -1;
    glGetColorTableParameterivEXT(target, name, &value);
    return value;
}

PALETTE_TEST(indices_are_masked_to_the_palette) {
    define_indices(GL_COLOR_INDEX8_EXT, 4, 1, 254, 3);
    define_palette(GL_TEXTURE_2D);
    show_texture();
    expect_quarters(0, 0, 32);
    define_indices(GL_COLOR_INDEX1_EXT, 2, 3, 0, 0);
    show_texture();
    EXPECT_PIXEL(0, 0, RED);
    EXPECT_PIXEL(63, 0, GREEN);
}

PALETTE_TEST(colors_are_filtered_after_the_look_up) {
    define_palette(GL_TEXTURE_2D);
    define_indices(GL_COLOR_INDEX4_EXT, 0, 2, 0, 2);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    show_texture();
    EXPECT_PIXEL(32, 32, 15.5 / 32, 0, 16.5 / 32, 1);
}

PALETTE_TEST(changes_to_palette_and_indices_reach_only_later_draws) {
    define_palette(GL_TEXTURE_2D);
    define_indices(GL_COLOR_INDEX8_EXT, 0, 0, 0, 0);
    glViewport(0, 0, 8, 8), show_texture();
    glColorSubTableEXT(GL_TEXTURE_2D, 0, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS + 4);
    glViewport(8, 0, 8, 8), show_texture();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 2, GL_COLOR_INDEX, GL_UNSIGNED_SHORT, (GLushort[]){2, 2, 2, 2});
    glViewport(0, 8, 8, 8), show_texture();
    define_indices(GL_COLOR_INDEX8_EXT, 3, 3, 3, 3);
    glViewport(8, 8, 8, 8), show_texture();
    expect_quarters(0, 0, 8);
}

PALETTE_TEST(the_palette_gives_the_base_format) {
    define_indices(GL_COLOR_INDEX8_EXT, 0, 0, 0, 0);
    glColorTableEXT(GL_TEXTURE_2D, GL_ALPHA, 1, GL_ALPHA, GL_FLOAT, (GLfloat[]){.4f});
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glColor4f(GREEN);
    show_texture();
    EXPECT_PIXEL(0, 0, 0, 1, 0, .4);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_ALPHA_SIZE), 8);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_RED_SIZE), 0);
    EXPECT_EQ(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 8);
}

PALETTE_TEST(each_object_has_its_own_palette) {
    define_palette(GL_TEXTURE_2D);
    EXPECT_EQ(table_parameter(GL_TEXTURE_2D, GL_COLOR_TABLE_WIDTH), 4);
    EXPECT_EQ(table_parameter(GL_TEXTURE_2D, GL_COLOR_TABLE_FORMAT), GL_RGBA8);
    new_texture(GL_TEXTURE_2D);
    EXPECT_EQ(table_parameter(GL_TEXTURE_2D, GL_COLOR_TABLE_WIDTH), 0);
    define_indices(GL_COLOR_INDEX8_EXT, 0, 0, 0, 0);
    show_texture();
    EXPECT_PIXEL(0, 0, WHITE);
}

PALETTE_TEST(the_shared_palette_overrides_while_enabled) {
    define_indices(GL_COLOR_INDEX8_EXT, 0, 1, 2, 3);
    glColorTableEXT(GL_TEXTURE_2D, 3, 1, GL_RGB, GL_FLOAT, (GLfloat[]){1, 1, 0});
    define_palette(GL_SHARED_TEXTURE_PALETTE_EXT);
    glPushAttrib(GL_ENABLE_BIT);
    glEnable(GL_SHARED_TEXTURE_PALETTE_EXT);
    show_texture();
    expect_quarters(0, 0, 32);
    glPopAttrib();
    show_texture();
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, 1, 1, 0, 1);
}

PALETTE_TEST(images_and_palettes_are_read_back) {
    GLubyte read[16];
    define_palette(GL_TEXTURE_2D);
    glPixelTransferi(GL_INDEX_OFFSET, -10);
    define_indices(GL_COLOR_INDEX8_EXT, 10, 11, 12, 13);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, read);
    EXPECT_BYTES(read, ((GLubyte[]){0, 1, 2, 3}), 4);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
    EXPECT_BYTES(read, QUARTERS, 16);
    glGetColorTableEXT(GL_TEXTURE_2D, GL_GREEN, GL_UNSIGNED_BYTE, read);
    EXPECT_BYTES(read, ((GLubyte[]){0, 255, 0, 255}), 4);
}

PALETTE_TEST(proxies_and_errors) {
    define_palette(GL_PROXY_TEXTURE_2D);
    EXPECT_EQ(table_parameter(GL_PROXY_TEXTURE_2D, GL_COLOR_TABLE_WIDTH), 4);
    EXPECT_EQ(table_parameter(GL_TEXTURE_2D, GL_COLOR_TABLE_WIDTH), 0);
    glColorTableEXT(GL_TEXTURE_2D, GL_RGB, 3, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

PALETTE_TEST(a_palette_takes_the_entries_that_fit) {
    static const GLenum TARGETS[] = {GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_SHARED_TEXTURE_PALETTE_EXT};
    for (int i = 0; i < 2 * COUNT(TARGETS); i++) {
        GLenum target = TARGETS[i / 2];
        GLubyte read[16];
        describe("target %#x, %s", target, i & 1 ? "in a list" : "called");
        define_palette(target);
        if (i & 1) glNewList(1, GL_COMPILE);
        glColorSubTableEXT(target, 2, 4, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
        glColorSubTableEXT(target, 9, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
        if (i & 1) glEndList(), glCallList(1);
        EXPECT_ERROR(GL_NO_ERROR);
        glGetColorTableEXT(target, GL_RGBA, GL_UNSIGNED_BYTE, read);
        EXPECT_BYTES(read, QUARTERS, 8), EXPECT_BYTES(read + 8, QUARTERS, 8);
    }
    glColorSubTableEXT(GL_TEXTURE_2D, -1, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_ERROR(GL_INVALID_VALUE);
    define_palette(GL_COLOR_TABLE);
    glColorSubTable(GL_COLOR_TABLE, 2, 4, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    EXPECT_ERROR(GL_INVALID_VALUE);
}

PALETTE_TEST(a_proxy_suggests_an_index_format) {
    glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_COLOR_INDEX, 4, 4, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, NULL);
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT), GL_COLOR_INDEX8_EXT);
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 8);
    glTexImage1D(GL_PROXY_TEXTURE_1D, 0, GL_COLOR_INDEX, 4, 0, GL_COLOR_INDEX, GL_UNSIGNED_SHORT, NULL);
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_1D, 0, GL_TEXTURE_INTERNAL_FORMAT), GL_COLOR_INDEX16_EXT);
    glTexImage3D(GL_PROXY_TEXTURE_3D, 0, GL_COLOR_INDEX, 1 << 20, 4, 4, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, NULL);
    EXPECT_EQ(level_parameter(GL_PROXY_TEXTURE_3D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 0);
    EXPECT_ERROR(GL_NO_ERROR);
    define_indices(GL_COLOR_INDEX, 0, 1, 2, 3);
    EXPECT_ERROR(GL_INVALID_VALUE);
}

PALETTE_TEST(entries_undergo_pixel_transfer) {
    GLfloat read[4];
    glPixelTransferf(GL_RED_SCALE, .5f), glPixelTransferf(GL_BLUE_BIAS, .25f);
    glColorTableEXT(GL_TEXTURE_2D, GL_RGBA, 1, GL_RGBA, GL_UNSIGNED_BYTE, QUARTERS);
    glGetColorTableEXT(GL_TEXTURE_2D, GL_RGBA, GL_FLOAT, read);
    EXPECT_FLOATS(read, .5, 0, .25, 1);
}

PALETTE_TEST(indices_come_only_from_integers_in_memory) {
    GLfloat values[4] = {0};
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 2, 2, 0, GL_COLOR_INDEX, GL_FLOAT, values);
    EXPECT_ERROR(GL_NO_ERROR);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_COLOR_INDEX, GL_FLOAT, values);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, 2, 2, 0, GL_COLOR_INDEX, GL_FLOAT, values);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, 0, 0, 2, 2, 0);
    EXPECT_ERROR(GL_INVALID_ENUM);
    define_indices(GL_COLOR_INDEX8_EXT, 0, 1, 2, 3);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 2, 2);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}
