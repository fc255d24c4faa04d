/* Evaluators, selection and feedback (OpenGL 2.1, sections 5.1 to 5.3). */
#include "scene.h"

static GLfloat values[256];

static void start_feedback(GLenum type) {
    glFeedbackBuffer(COUNT(values), type, values);
    glRenderMode(GL_FEEDBACK);
}

TEST(hits_hold_the_names_and_the_depth_range) {
    GLuint hits[16];
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(7), glPushName(8);
    point(0, 0, -.5f), cover(1);
    glLoadName(9), point(2, 0, 0);
    glEnable(GL_CULL_FACE), glRectf(1, -1, -1, 1);
    glPopName(), glRectf(-5, -5, 5, 5);
    EXPECT_EQ(glRenderMode(GL_RENDER), 2);
    EXPECT(hits[0] == 2 && hits[3] == 7 && hits[4] == 8 && hits[5] == 1 && hits[8] == 7);
    EXPECT_NEAR(hits[1], 0x40000000, 256);
    if (!on_mesa()) EXPECT_EQ(hits[2], 0xFFFFFFFF); /* Mesa overflows. */
    EXPECT_NEAR(hits[6], 0x80000000u, 256);
    EXPECT_EQ(count_pixels(NOTHING), WIDTH * HEIGHT);
}

TEST(a_full_buffer_is_not_overrun) {
    GLuint hits[4] = {[3] = 99};
    glSelectBuffer(3, hits);
    glRenderMode(GL_SELECT);
    glPushName(1), cover(0);
    EXPECT_EQ(glRenderMode(GL_RENDER), -1);
    EXPECT(hits[0] == 1 && hits[3] == 99);
    values[2] = 99;
    glFeedbackBuffer(2, GL_2D, values);
    glRenderMode(GL_FEEDBACK);
    point(0, 0, 0);
    EXPECT_EQ(glRenderMode(GL_RENDER), -1);
    EXPECT_FLOATS(values, GL_POINT_TOKEN, 32, 99);
}

TEST(the_name_stack_works_only_in_selection) {
    GLuint hits[4];
    EXPECT_RAISES(GL_NO_ERROR, glPopName(), glLoadName(1), glPushName(1));
    EXPECT_GET_INTS(GL_NAME_STACK_DEPTH, 0);
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    EXPECT_RAISES(GL_STACK_UNDERFLOW, glPopName());
    EXPECT_RAISES(GL_INVALID_OPERATION, glLoadName(1));
    EXPECT_RAISES(GL_INVALID_OPERATION, glSelectBuffer(COUNT(hits), hits));
    for (int i = 0; i < get_int(GL_MAX_NAME_STACK_DEPTH); i++) glPushName(i);
    EXPECT_RAISES(GL_STACK_OVERFLOW, glPushName(1));
    EXPECT_EQ(glRenderMode(GL_RENDER), 0);
}

TEST(feedback_gives_clipped_primitives_in_order) {
    start_feedback(GL_2D);
    glEnable(GL_LINE_STIPPLE);
    glBegin(GL_LINE_STRIP);
    glVertex2f(0, 0), glVertex2f(.5f, 0), glVertex2f(.5f, 3);
    glEnd();
    glPassThrough(5);
    glBegin(GL_TRIANGLES);
    glVertex2f(0, 0), glVertex2f(.5f, 0), glVertex2f(0, .5f);
    glEnd();
    EXPECT_EQ(glRenderMode(GL_RENDER), 20);
    if (on_mesa()) return; /* Mesa does not clip lines here, nor mark resets reliably. */
    EXPECT_FLOATS(values, GL_LINE_RESET_TOKEN, 32, 32, 48, 32, GL_LINE_TOKEN, 48, 32, 48, 64, GL_PASS_THROUGH_TOKEN, 5,
                  GL_POLYGON_TOKEN, 3, 32, 32, 48, 32, 32, 48);
}

TEST(feedback_vertices_hold_color_and_texture_coordinates) {
    start_feedback(GL_4D_COLOR_TEXTURE);
    glColor4f(GREEN), glTexCoord3f(1, 2, 3);
    glBegin(GL_POINTS), glVertex4f(1, 0, -1, 2), glEnd();
    EXPECT_EQ(glRenderMode(GL_RENDER), 13);
    EXPECT_FLOATS(values, GL_POINT_TOKEN, 48, 32, .25, 2, GREEN, 1, 2, 3, 1);
}

INDEX_TEST(feedback_colors_are_one_index) {
    start_feedback(GL_3D_COLOR);
    glIndexi(42), point(0, 0, 0);
    EXPECT_EQ(glRenderMode(GL_RENDER), 5);
    EXPECT_FLOATS(values, GL_POINT_TOKEN, 32, 32, .5, 42);
}

TEST(a_curve_is_a_bezier_polynomial) {
    pixel_view();
    glMap1d(GL_MAP1_VERTEX_3, 1, 3, 4, 3, DOUBLES(0, 0, 0, -1, 16, 32, 0, -1, 48, 0, 0));
    glMap1f(GL_MAP1_COLOR_4, 1, 3, 4, 2, FLOATS(RED, BLUE));
    glEnable(GL_MAP1_VERTEX_3), glEnable(GL_MAP1_COLOR_4);
    start_feedback(GL_3D_COLOR);
    glBegin(GL_POINTS), glEvalCoord1f(1.5f), glEnd();
    glMapGrid1f(4, 1, 3);
    glEvalMesh1(GL_POINT, 2, 2);
    EXPECT_EQ(glRenderMode(GL_RENDER), 16);
    EXPECT_FLOATS(values, GL_POINT_TOKEN, 9, 12, .5, .75, 0, .25, 1, GL_POINT_TOKEN, 20, 16, .5, .5, 0, .5, 1);
    if (!on_mesa()) EXPECT_GET_FLOATS(GL_CURRENT_COLOR, WHITE); /* Mesa's evaluators change current values. */
    glGetMapfv(GL_MAP1_VERTEX_3, GL_COEFF, values), EXPECT_FLOATS(values, 0, 0, 0, 16, 32, 0, 48, 0, 0);
    glGetMapfv(GL_MAP1_VERTEX_3, GL_DOMAIN, values), EXPECT_FLOATS(values, 1, 3);
    EXPECT_RAISES(GL_INVALID_VALUE, glMap1f(GL_MAP1_VERTEX_3, 0, 1, 2, 1, values));
    EXPECT_RAISES(GL_INVALID_VALUE, glMap1f(GL_MAP1_VERTEX_3, 1, 1, 3, 1, values));
}

TEST(a_surface_has_analytic_normals) {
    /* The plane z = 0.75 x, whose normal is (-0.6, 0, 0.8), with a w of 2. */
    glNewList(1, GL_COMPILE);
    glMap2f(GL_MAP2_VERTEX_4, 0, 1, 4, 2, 0, 1, 8, 2, FLOATS(-2, -2, -1.5f, 2, 2, -2, 1.5f, 2, -2, 2, -1.5f, 2, 2, 2, 1.5f, 2));
    glMapGrid2f(4, 0, 1, 2, 0, 1);
    glEvalMesh2(GL_FILL, 0, 3, 0, 2);
    glEndList();
    glEnable(GL_MAP2_VERTEX_4), glEnable(GL_AUTO_NORMAL), glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glCallList(1);
    EXPECT_EQ(count_pixels(.68, .68, .68, 1), 48 * HEIGHT);
    if (!on_mesa()) EXPECT_GET_FLOATS(GL_CURRENT_NORMAL, 0, 0, 1);
}
