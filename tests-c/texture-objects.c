/* Texture names, bindings, parameters, completeness and their attribute groups. */
#include "images.h"

static void define_color(GLenum target, GLint level, int side, const GLubyte *color) {
    GLubyte image[4 * 4 * 4];
    for (int i = 0; i < side * side; i++) memcpy(image + 4 * i, color, 4);
    glTexImage2D(target, level, GL_RGBA, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, image);
}

static GLfloat parameter(GLenum target, GLenum name) {
    GLfloat value = -1;
    glGetTexParameterfv(target, name, &value);
    return value;
}

TEST(a_name_becomes_a_texture_when_first_bound) {
    GLuint name;
    GLboolean residence;
    glGenTextures(1, &name);
    EXPECT(!glIsTexture(name));
    glBindTexture(GL_TEXTURE_3D, name);
    EXPECT(glIsTexture(name));
    EXPECT(glAreTexturesResident(1, &name, &residence));
    glBindTexture(GL_TEXTURE_2D, name);
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glPrioritizeTextures(1, &name, (GLfloat[]){-1});
    EXPECT_EQ(parameter(GL_TEXTURE_3D, GL_TEXTURE_PRIORITY), 0);
    glActiveTexture(GL_TEXTURE5);
    glBindTexture(GL_TEXTURE_3D, name);
    glDeleteTextures(1, &name);
    EXPECT_GET_INTS(GL_TEXTURE_BINDING_3D, 0);
    glActiveTexture(GL_TEXTURE0);
    EXPECT_GET_INTS(GL_TEXTURE_BINDING_3D, 0);
    glAreTexturesResident(1, &name, &residence);
    EXPECT_ERROR(GL_INVALID_VALUE);
}

TEST(parameters_start_as_specified_and_can_be_set) {
    static const struct { GLenum name; GLint initial, other; } cases[] = {
        {GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_LINEAR, GL_LINEAR}, {GL_TEXTURE_MAG_FILTER, GL_LINEAR, GL_NEAREST},
        {GL_TEXTURE_WRAP_S, GL_REPEAT, GL_CLAMP}, {GL_TEXTURE_WRAP_T, GL_REPEAT, GL_MIRRORED_REPEAT},
        {GL_TEXTURE_WRAP_R, GL_REPEAT, GL_CLAMP_TO_BORDER}, {GL_TEXTURE_MIN_LOD, -1000, 2},
        {GL_TEXTURE_MAX_LOD, 1000, 3}, {GL_TEXTURE_BASE_LEVEL, 0, 4}, {GL_TEXTURE_MAX_LEVEL, 1000, 5},
        {GL_TEXTURE_LOD_BIAS, 0, -1}, {GL_DEPTH_TEXTURE_MODE, GL_LUMINANCE, GL_ALPHA},
        {GL_TEXTURE_COMPARE_MODE, GL_NONE, GL_COMPARE_R_TO_TEXTURE}, {GL_TEXTURE_COMPARE_FUNC, GL_LEQUAL, GL_NEVER},
        {GL_GENERATE_MIPMAP, GL_FALSE, GL_TRUE}, {GL_TEXTURE_MAX_ANISOTROPY_EXT, 1, 2},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        describe("parameter %#x", cases[i].name);
        EXPECT_EQ(parameter(GL_TEXTURE_2D, cases[i].name), cases[i].initial);
        glTexParameteri(GL_TEXTURE_2D, cases[i].name, cases[i].other);
        EXPECT_EQ(parameter(GL_TEXTURE_2D, cases[i].name), cases[i].other);
    }
}

TEST(bad_parameters_are_refused) {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    EXPECT_ERROR(GL_INVALID_ENUM);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, -1);
    EXPECT_ERROR(GL_INVALID_VALUE);
    glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_S, GL_REPEAT);
    EXPECT_ERROR(GL_INVALID_ENUM);
    EXPECT_EQ(parameter(GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_S), GL_CLAMP_TO_EDGE);
}

TEST(an_incomplete_texture_is_not_applied) {
    define_color(GL_TEXTURE_2D, 0, 4, QUARTERS);
    define_color(GL_TEXTURE_2D, 1, 2, QUARTERS + 4);
    show_texture();
    EXPECT_PIXEL(0, 0, WHITE);
    define_color(GL_TEXTURE_2D, 2, 2, QUARTERS);
    show_texture();
    EXPECT_PIXEL(0, 0, WHITE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1);
    show_texture();
    EXPECT_PIXEL(0, 0, RED);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
    show_texture();
    EXPECT_PIXEL(0, 0, GREEN);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 2);
    show_texture();
    EXPECT_PIXEL(0, 0, WHITE);
}

TEST(a_cube_map_needs_six_faces_and_takes_precedence) {
    new_texture(GL_TEXTURE_2D);
    define_color(GL_TEXTURE_2D, 0, 1, QUARTERS);
    new_texture(GL_TEXTURE_CUBE_MAP);
    glEnable(GL_TEXTURE_CUBE_MAP);
    for (int face = 0; face < 5; face++) define_color(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, 1, QUARTERS + 4);
    show_texture();
    if (!on_mesa()) EXPECT_PIXEL(9, 9, WHITE); /* Mesa falls back to the 2D texture. */
    define_color(GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 0, 1, QUARTERS + 4);
    show_texture();
    EXPECT_PIXEL(9, 9, GREEN);
}

TEST(the_texture_group_restores_bindings_parameters_and_enables) {
    GLuint first = new_texture(GL_TEXTURE_2D);
    glPushAttrib(GL_TEXTURE_BIT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    new_texture(GL_TEXTURE_2D);
    glActiveTexture(GL_TEXTURE3);
    new_texture(GL_TEXTURE_1D);
    glEnable(GL_TEXTURE_1D);
    glPopAttrib();
    EXPECT_GET_INTS(GL_TEXTURE_BINDING_2D, first);
    EXPECT_EQ(parameter(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S), GL_REPEAT);
    glActiveTexture(GL_TEXTURE3);
    EXPECT_GET_INTS(GL_TEXTURE_BINDING_1D, 0);
    EXPECT(!glIsEnabled(GL_TEXTURE_1D));
}

TEST(a_pop_does_not_revive_a_deleted_texture) {
    SKIP_ON_MESA("it makes a new texture of the name");
    GLuint name = new_texture(GL_TEXTURE_2D);
    glPushAttrib(GL_TEXTURE_BIT);
    glDeleteTextures(1, &name);
    glPopAttrib();
    EXPECT(!glIsTexture(name));
    EXPECT_GET_INTS(GL_TEXTURE_BINDING_2D, 0);
}

#ifdef __linux__
static long resident_pages(void) {
    long pages = -1;
    FILE *file = fopen("/proc/self/statm", "r");
    EXPECT(file && fscanf(file, "%*d %ld", &pages) == 1);
    if (file) fclose(file);
    return pages;
}

TEST(dropped_textures_do_not_pile_up_behind_queued_draws) {
    enum { SIDE = 512, TEXTURES = 200, PAGES_EACH = SIDE * SIDE * 4 / 4096 };
    static GLubyte image[SIDE * SIDE * 4];
    SKIP_ON_MESA("its memory is its own affair");
    long before = resident_pages();
    for (int i = 0; i < TEXTURES; i++) {
        GLuint name = new_texture(GL_TEXTURE_2D);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, image);
        show_texture();
        glDeleteTextures(1, &name);
    }
    EXPECT(resident_pages() - before < TEXTURES / 4 * PAGES_EACH);
}
#endif
