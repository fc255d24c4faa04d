/* The stipple starts anew with each polygon, strip and loop (OpenGL 2.1, sections 3.4.2 and 3.5.4), even one whose
 * first part draws nothing. */
#include "scene.h"

static void stipple_on(void) {
    pixel_view(), glTranslatef(.5f, .5f, 0);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    glLineStipple(1, 0x000F), glEnable(GL_LINE_STIPPLE);
}

/* Leaves the counter in the pattern's gap. */
static void small_outline(void) { glRecti(2, 2, 4, 3); }

/* Of the 16 pixels from (20, 40), only the first four are drawn. */
static void expect_fresh_pattern(void) {
    EXPECT_RECT(20, 40, 4, 1, WHITE);
    EXPECT_RECT(24, 40, 12, 1, NOTHING);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* A clockwise polygon whose first triangle is left of the window, and whose only flagged edge starts at (20, 40). */
static void polygon_from_outside(void) {
    glBegin(GL_POLYGON);
    glEdgeFlag(GL_FALSE), glVertex2i(-30, 10), glVertex2i(-40, 20), glVertex2i(-30, 30);
    glEdgeFlag(GL_TRUE), glVertex2i(20, 40);
    glEdgeFlag(GL_FALSE), glVertex2i(50, 40);
    glEnd();
    glEdgeFlag(GL_TRUE);
}

TEST(a_polygon_whose_first_triangle_is_flat_starts_anew) {
    stipple_on();
    glEnable(GL_CULL_FACE), glCullFace(GL_FRONT);
    for (int listed = 0; listed < 2; listed++) {
        if (listed) glNewList(1, GL_COMPILE);
        glRecti(4, 2, 2, 3);
        glBegin(GL_POLYGON);
        glEdgeFlag(GL_FALSE), glVertex2i(20, 20), glVertex2i(20, 30);
        glEdgeFlag(GL_TRUE), glVertex2i(20, 40), glVertex2i(50, 40);
        glEnd();
        if (listed) glEndList(), glCallList(1);
        expect_fresh_pattern();
    }
}

TEST(a_polygon_that_starts_outside_owes_nothing_to_the_one_before) {
    static GLubyte pictures[2][WIDTH * 32 * 4];
    stipple_on();
    for (int i = 0; i < 2; i++) {
        glClear(GL_COLOR_BUFFER_BIT);
        if (i) small_outline();
        polygon_from_outside();
        read_rgba(0, 16, WIDTH, 32, pictures[i]);
    }
    EXPECT(count_pixels(WHITE) > 8);
    EXPECT_BYTES(pictures[1], pictures[0], sizeof *pictures);
}

TEST(a_long_strip_that_starts_outside_owes_nothing_to_the_one_before) {
    static GLubyte pictures[2][WIDTH * 4];
    SKIP_ON_MESA("it carries the counter over");
    stipple_on();
    for (int i = 0; i < 2; i++) {
        glClear(GL_COLOR_BUFFER_BIT);
        if (i) line(2, 2, 8, 2), glPushMatrix(), glTranslatef(1, 0, 0), line(2, 2, 8, 2), glPopMatrix();
        glBegin(GL_LINE_STRIP);
        for (int vertex = 0; vertex < 3000; vertex++) glVertex2i(-9, 40);
        glVertex2i(50, 40);
        glEnd();
        read_rgba(0, 40, WIDTH, 1, pictures[i]);
    }
    EXPECT(count_pixels(WHITE) > 12);
    EXPECT_BYTES(pictures[1], pictures[0], sizeof *pictures);
}

TEST(feedback_reports_one_reset_for_each_polygon) {
    SKIP_ON_MESA("it reports none for these outlines");
    GLfloat values[200];
    int resets = 0;
    stipple_on();
    glFeedbackBuffer(COUNT(values), GL_2D, values), glRenderMode(GL_FEEDBACK);
    polygon_from_outside(), small_outline(), polygon_from_outside();
    for (int at = 0, count = glRenderMode(GL_RENDER); at < count; at += 5) resets += values[at] == GL_LINE_RESET_TOKEN;
    EXPECT_EQ(resets, 3);
}
