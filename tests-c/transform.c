/* Matrices, the viewport, clip planes and generated texture coordinates (OpenGL 2.1, sections 2.11 and 2.12). */
#include "scene.h"

#define EXPECT_MODELVIEW(...) (EXPECT_GET_FLOATS(GL_MODELVIEW_MATRIX, __VA_ARGS__), glLoadIdentity())

TEST(each_command_multiplies_on_the_right) {
    glScalef(2, 3, 4), glTranslated(1, 1, 1);
    EXPECT_MODELVIEW(2, 0, 0, 0, 0, 3, 0, 0, 0, 0, 4, 0, 2, 3, 4, 1);
    glRotatef(120, 2, 2, 2);
    EXPECT_MODELVIEW(0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1);
    glScalef(2, 1, 1), glRotated(-30, 0, 0, 1);
    EXPECT_MODELVIEW(sqrt(3), -.5, 0, 0, 1, sqrt(.75), 0, 0, 0, 0, 1, 0);
    glRotatef(45, 0, 0, 0);
    EXPECT_MODELVIEW(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0);
    glOrtho(1, 3, 2, 6, 1, 9);
    EXPECT_MODELVIEW(1, 0, 0, 0, 0, .5, 0, 0, 0, 0, -.25, 0, -2, -2, -1.25, 1);
    glFrustum(1, 3, 2, 6, 1, 9);
    EXPECT_MODELVIEW(1, 0, 0, 0, 0, .5, 0, 0, 2, 2, -1.25, -1, 0, 0, -2.25, 0);
    glMultTransposeMatrixd(DOUBLES(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16));
    EXPECT_GET_FLOATS(GL_TRANSPOSE_MODELVIEW_MATRIX, 1, 2, 3, 4, 5);
    EXPECT_MODELVIEW(1, 5, 9, 13, 2);
    EXPECT_RAISES(GL_INVALID_VALUE, glOrtho(0, 1, 2, 2, 0, 1));
    EXPECT_RAISES(GL_INVALID_VALUE, glFrustum(0, 1, 0, 1, 0, 1));
}

TEST(stacks_overflow_and_underflow) {
    static const GLenum stacks[][3] = {{GL_MODELVIEW, GL_MODELVIEW_STACK_DEPTH, GL_MAX_MODELVIEW_STACK_DEPTH},
                                       {GL_PROJECTION, GL_PROJECTION_STACK_DEPTH, GL_MAX_PROJECTION_STACK_DEPTH},
                                       {GL_TEXTURE, GL_TEXTURE_STACK_DEPTH, GL_MAX_TEXTURE_STACK_DEPTH}};
    for (int i = 0; i < COUNT(stacks); i++) {
        glMatrixMode(stacks[i][0]);
        EXPECT_RAISES(GL_STACK_UNDERFLOW, glPopMatrix());
        for (int depth = 1; depth < get_int(stacks[i][2]); depth++) glPushMatrix();
        EXPECT_ERROR(GL_NO_ERROR);
        EXPECT_RAISES(GL_STACK_OVERFLOW, glPushMatrix());
        EXPECT_GET_INTS(stacks[i][1], get_int(stacks[i][2]));
    }
    glActiveTexture(GL_TEXTURE1);
    EXPECT_GET_INTS(GL_TEXTURE_STACK_DEPTH, 1);
}

TEST(the_viewport_and_depth_range_map_to_the_window) {
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glViewport(-4, 8, 20, 10);
    glDepthRange(2, .5);
    cover(.5f);
    EXPECT_RECT(0, 8, 16, 10, WHITE);
    EXPECT_EQ(count_pixels(WHITE), 160);
    EXPECT_DEPTH(3, 9, .625);
    EXPECT_RAISES(GL_INVALID_VALUE, glViewport(0, 0, -1, 1));
    glViewport(0, 0, 0x7FFFFFFF, 1);
    EXPECT_GET_INTS(GL_VIEWPORT, 0, 0, get_int(GL_MAX_VIEWPORT_DIMS), 1);
}

TEST(a_clip_plane_keeps_the_modelview_it_was_given_under) {
    GLdouble plane[4];
    glTranslatef(.5f, 0, 0);
    glClipPlane(GL_CLIP_PLANE1, DOUBLES(2, 0, 0, 0));
    glLoadIdentity();
    glGetClipPlane(GL_CLIP_PLANE1, plane);
    EXPECT(plane[0] == 2 && plane[3] == -1);
    glEnable(GL_CLIP_PLANE1);
    cover(0);
    EXPECT_EQ(count_pixels(WHITE), 16 * HEIGHT);
    EXPECT_RAISES(GL_INVALID_ENUM, glClipPlane(GL_CLIP_PLANE0 + get_int(GL_MAX_CLIP_PLANES), plane));
}

TEST(depth_clamp_replaces_near_and_far_clipping) {
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    cover(-2);
    EXPECT_EQ(count_pixels(WHITE), 0);
    glEnable(GL_DEPTH_CLAMP);
    glDepthRange(.25, 1);
    cover(-2);
    EXPECT_DEPTH(5, 5, .25);
}

static void expect_generated(GLenum mode, double s, double t) {
    describe("mode %#x", mode);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, mode), glTexGeni(GL_T, GL_TEXTURE_GEN_MODE, mode);
    glRasterPos2f(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_TEXTURE_COORDS, s, t, 0, 1);
}

TEST(each_mode_generates_by_its_formula) {
    glEnable(GL_TEXTURE_GEN_S), glEnable(GL_TEXTURE_GEN_T);
    glTranslatef(0, 0, 1);
    glTexGenfv(GL_S, GL_OBJECT_PLANE, FLOATS(0, 0, 2, 3));
    glTexGenfv(GL_S, GL_EYE_PLANE, FLOATS(0, 0, 2, 3));
    glTranslatef(0, 0, -1.5f);
    glNormal3f(.6f, 0, .8f);
    expect_generated(GL_OBJECT_LINEAR, 3, 0);
    expect_generated(GL_EYE_LINEAR, 0, 0);
    expect_generated(GL_NORMAL_MAP, .6, 0);
    /* The reflection of (0, 0, -1) is (0.96, 0, 0.28). */
    expect_generated(GL_REFLECTION_MAP, .96, 0);
    expect_generated(GL_SPHERE_MAP, .8, .5);
    EXPECT_RAISES(GL_INVALID_ENUM, glTexGeni(GL_R, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP));
    EXPECT_RAISES(GL_INVALID_ENUM, glTexGeni(GL_Q, GL_TEXTURE_GEN_MODE, GL_NORMAL_MAP));
}
