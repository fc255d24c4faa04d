/* Points, lines and polygons (OpenGL 2.1, sections 3.3 to 3.5). */
#include "scene.h"

static double total_alpha(void) {
    static GLubyte rgba[WIDTH * HEIGHT][4];
    double total = 0;
    read_rgba(0, 0, WIDTH, HEIGHT, rgba[0]);
    for (int i = 0; i < WIDTH * HEIGHT; i++) total += rgba[i][3] / 255.;
    glClear(GL_COLOR_BUFFER_BIT);
    return total;
}

TEST(points_are_squares_of_their_attenuated_size) {
    pixel_view();
    glPointSize(3.2f);
    point(10.5f, 10.5f, 0);
    EXPECT_RECT(9, 9, 3, 3, WHITE);
    EXPECT_EQ(total_alpha(), 9);
    glMatrixMode(GL_PROJECTION), glLoadIdentity(), glOrtho(-1, 1, -1, 1, 1, 100);
    glPointSize(16);
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, FLOATS(0, 0, 16 / 2500.f));
    point(0, 0, -50);
    EXPECT_EQ(total_alpha(), 16);
    glPointParameterf(GL_POINT_SIZE_MIN, 6);
    point(0, 0, -50);
    EXPECT_EQ(total_alpha(), 36);
    EXPECT_RAISES(GL_INVALID_VALUE, glPointSize(0));
}

TEST(sprites_replace_texture_coordinates) {
    solid_texture(0, GL_RGB, FLOATS(RED));
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 2, 2, 0, GL_RGBA, GL_FLOAT, FLOATS(RED, GREEN, BLUE, WHITE));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_POINT_SPRITE);
    glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE);
    glPointSize(8);
    point(0, 0, 0);
    EXPECT_RECT(28, 32, 4, 4, RED);
    EXPECT_RECT(32, 32, 4, 4, GREEN);
    glPointParameteri(GL_POINT_SPRITE_COORD_ORIGIN, GL_LOWER_LEFT);
    point(0, 0, 0);
    EXPECT_RECT(28, 32, 4, 4, BLUE);
}

TEST(lines_are_half_open_wide_and_stippled) {
    pixel_view();
    line(2.5f, 4.5f, 12.5f, 4.5f);
    EXPECT_RECT(2, 4, 10, 1, WHITE);
    EXPECT_EQ(total_alpha(), 10);
    glLineWidth(3);
    line(2.5f, 4.5f, 12.5f, 4.5f);
    EXPECT_RECT(2, 3, 10, 3, WHITE);
    EXPECT_EQ(total_alpha(), 30);
    glEnable(GL_LINE_STIPPLE);
    glLineWidth(1), glLineStipple(2, 0x0031);
    glBegin(GL_LINE_STRIP);
    glVertex2f(.5f, .5f), glVertex2f(5.5f, .5f), glVertex2f(30.5f, .5f);
    glEnd();
    EXPECT_RECT(0, 0, 2, 1, WHITE);
    EXPECT_RECT(8, 0, 4, 1, WHITE);
    EXPECT_EQ(total_alpha(), 6);
}

TEST(smooth_primitives_cover_their_area) {
    SKIP_ON_MESA("its coverage is rough, and it does not smooth polygons");
    pixel_view();
    glEnable(GL_POINT_SMOOTH), glEnable(GL_LINE_SMOOTH), glEnable(GL_POLYGON_SMOOTH);
    glPointSize(10), glLineWidth(2.5f);
    point(20.3f, 20.6f, 0);
    EXPECT_NEAR(total_alpha(), 25 * 3.14159, 2);
    line(10, 10, 40, 50);
    EXPECT_NEAR(total_alpha(), 125, 3);
    glBegin(GL_TRIANGLES);
    glVertex2f(10.5f, 10.25f), glVertex2f(30.5f, 10.25f), glVertex2f(17, 40.25f);
    glEnd();
    EXPECT_PIXEL(20, 10, 1, 1, 1, .75);
    EXPECT_NEAR(total_alpha(), 300, 4);
}

TEST(a_small_smooth_point_is_bright_wherever_it_lies) {
    pixel_view();
    glEnable(GL_POINT_SMOOTH);
    for (int i = 0; i < 5 * 16; i++) {
        float size = FLOATS(.1f, .5f, 1, 1.5f, 2)[i / 16], x = 10 + (i & 3) / 4.f, y = 10 + (i >> 2 & 3) / 4.f;
        describe("size %g at %g, %g", size, x, y);
        glPointSize(size), point(x, y, 0);
        EXPECT_PIXEL(10, 10, WHITE);
        /* llvmpipe covers from two to four pixels. */
        EXPECT_NEAR(total_alpha(), 2.75, 1.75);
    }
}

TEST(widths_below_the_supported_range_are_raised_to_it) {
    pixel_view();
    glEnable(GL_LINE_SMOOTH), glEnable(GL_POINT_SPRITE);
    glLineWidth(.1f), glPointSize(.1f);
    line(10, 10.5f, 30, 10.5f);
    EXPECT_RECT(11, 10, 18, 1, WHITE);
    EXPECT_NEAR(total_alpha(), 20, .5);
    glPolygonMode(GL_FRONT, GL_LINE), glRectf(10.5f, 10.5f, 30.5f, 30.5f);
    EXPECT_RECT(12, 10, 16, 1, WHITE);
    glClear(GL_COLOR_BUFFER_BIT);
    point(10.2f, 10.8f, 0);
    EXPECT_PIXEL(10, 10, WHITE);
    EXPECT_EQ(total_alpha(), 1);
}

TEST(culling_follows_the_winding) {
    glEnable(GL_CULL_FACE);
    for (int i = 0; i < 4; i++) {
        glCullFace(i & 1 ? GL_FRONT : GL_BACK), glFrontFace(i & 2 ? GL_CW : GL_CCW);
        cover(0);
        EXPECT_EQ(total_alpha(), i == 0 || i == 3 ? WIDTH * HEIGHT : 0);
    }
    glCullFace(GL_FRONT_AND_BACK);
    cover(0), point(.01f, .01f, 0);
    EXPECT_EQ(total_alpha(), 1);
}

TEST(polygon_modes_draw_flagged_edges_and_vertices) {
    pixel_view();
    glPolygonMode(GL_FRONT, GL_LINE), glPolygonMode(GL_BACK, GL_POINT);
    glRectf(.5f, .5f, 10.5f, 10.5f);
    EXPECT_PIXEL(5, 5, NOTHING);
    EXPECT_NEAR(total_alpha(), 40, 1);
    glRectf(10.5f, .5f, .5f, 10.5f);
    EXPECT_EQ(total_alpha(), 4);
    glBegin(GL_QUADS);
    glVertex2f(.5f, .5f);
    glEdgeFlag(GL_FALSE), glVertex2f(10.5f, .5f), glVertex2f(10.5f, 10.5f), glVertex2f(.5f, 10.5f);
    glEnd();
    EXPECT_EQ(total_alpha(), 10);
}

TEST(the_polygon_stipple_is_aligned_to_the_window) {
    GLubyte pattern[128] = {[4] = 0x40};
    glPolygonStipple(pattern);
    glEnable(GL_POLYGON_STIPPLE);
    cover(0);
    EXPECT_PIXEL(33, 1, WHITE);
    EXPECT_EQ(total_alpha(), 4);
}

TEST(the_offset_scales_with_the_depth_slope) {
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST), glEnable(GL_POLYGON_OFFSET_FILL);
    glPolygonOffset(4, 0);
    glBegin(GL_QUADS);
    glVertex3f(-1, 1, -1), glVertex3f(-1, -1, -1), glVertex3f(1, -1, 1), glVertex3f(1, 1, 1);
    glEnd();
    EXPECT_DEPTH(10, 5, 14.5 / WIDTH);
    glClear(GL_DEPTH_BUFFER_BIT);
    cover(0);
    glColor4f(GREEN), glPolygonOffset(0, -1);
    cover(0);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, GREEN);
}

TEST(a_wide_line_repeats_each_fragment_across_its_width) {
    GLubyte column[9][4];
    pixel_view();
    glLineWidth(9);
    glBegin(GL_LINES);
    glColor3f(0, 0, 1), glVertex2f(16.5f, 16.5f), glColor3f(1, 0, 1), glVertex2f(48.5f, 40.5f);
    glEnd();
    read_rgba(32, 24, 1, 9, column[0]);
    for (int row = 0; row < 9; row++) EXPECT_NEAR(column[row][0], 127.5, 2);
}
