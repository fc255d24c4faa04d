/* Begin, End, current values and the order of batched primitives. */
#include "scene.h"

TEST(integers_are_normalized_for_colors_and_normals_only) {
    glColor4ub(255, 0, 51, 102);
    EXPECT_GET_FLOATS(GL_CURRENT_COLOR, 1, 0, .2, .4);
    glColor3s(32767, -32768, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_COLOR, 1, -1, 0, 1);
    glColor3uiv((GLuint[]){0xFFFFFFFF, 0x80000000, 0});
    EXPECT_GET_FLOATS(GL_CURRENT_COLOR, 1, .5, 0, 1);
    glNormal3b(127, -128, 25);
    EXPECT_GET_FLOATS(GL_CURRENT_NORMAL, 1, -1, .2);
    glTexCoord3i(7, -8, 9);
    EXPECT_GET_FLOATS(GL_CURRENT_TEXTURE_COORDS, 7, -8, 9, 1);
    glTexCoord1d(.5);
    EXPECT_GET_FLOATS(GL_CURRENT_TEXTURE_COORDS, .5, 0, 0, 1);
    glIndexub(200), glEdgeFlag(GL_FALSE), glFogCoordd(3);
    EXPECT_GET_FLOATS(GL_CURRENT_INDEX, 200);
    EXPECT_GET_INTS(GL_EDGE_FLAG, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_FOG_COORD, 3);
}

TEST(doubles_and_integers_round_to_the_nearest_float) {
    const GLdouble edges[] = {0, -0.0, 1 + 0x1p-24, 1 + 0x3p-24, 1 + 0x1.01p-24, -0x1.ffffffp127, 1e300, 0x1p-126};
    GLfloat actual[4];
    unsigned seed = 1;
    for (int i = 0; i < 1000; i++) {
        double value = i < COUNT(edges) ? edges[i] : ldexp(random_unit(&seed) / 3. - .17, i % 200 - 90);
        describe("%a", value);
        glTexCoord1d(value), glGetFloatv(GL_CURRENT_TEXTURE_COORDS, actual);
        EXPECT(actual[0] == (float)value);
        glTexCoord1i((GLint)seed), glGetFloatv(GL_CURRENT_TEXTURE_COORDS, actual);
        EXPECT(actual[0] == (float)(GLint)seed);
    }
}

TEST(begin_and_end_must_pair) {
    EXPECT_RAISES(GL_INVALID_OPERATION, glEnd());
    EXPECT_RAISES(GL_INVALID_ENUM, glBegin(GL_FLOAT));
    EXPECT_RAISES(GL_INVALID_OPERATION, glBegin(GL_LINES), glBegin(GL_LINES), glEnd());
    EXPECT_RAISES(GL_INVALID_OPERATION, glBegin(GL_LINES), glEnable(GL_BLEND), glEnd());
    EXPECT(!glIsEnabled(GL_BLEND));
    glBegin(GL_POINTS);
    GLenum inside = glGetError();
    glEnd();
    EXPECT_EQ(inside, 0);
    EXPECT_ERROR(GL_INVALID_OPERATION);
}

TEST(the_first_error_is_kept) {
    glLineWidth(0);
    glEnable(GL_FLOAT);
    EXPECT_ERROR(GL_INVALID_VALUE);
    EXPECT_ERROR(GL_NO_ERROR);
}

TEST(each_polygon_mode_covers_a_square) {
    static const struct { GLenum mode; int count, corners[7]; } cases[] = {
        {GL_TRIANGLES, 7, {0, 1, 2, 2, 1, 3, 0}}, {GL_TRIANGLE_STRIP, 4, {0, 1, 2, 3}},
        {GL_TRIANGLE_FAN, 4, {0, 1, 3, 2}},       {GL_QUADS, 7, {0, 1, 3, 2, 0, 1, 3}},
        {GL_QUAD_STRIP, 5, {0, 1, 2, 3, 0}},      {GL_POLYGON, 4, {0, 1, 3, 2}}};
    pixel_view();
    glEnable(GL_CULL_FACE), glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    for (int i = 0; i < COUNT(cases); i++) {
        describe("mode %d", cases[i].mode);
        glClear(GL_COLOR_BUFFER_BIT);
        glBegin(cases[i].mode);
        for (int n = 0; n < cases[i].count; n++) glVertex2i(cases[i].corners[n] % 2 * 10, cases[i].corners[n] / 2 * 10);
        glEnd();
        EXPECT_EQ(count_pixels(WHITE), 100);
    }
}

TEST(an_attribute_may_start_to_vary_at_any_vertex) {
    pixel_view();
    glColor4f(1, 0, 0, .4f);
    point(.5f, .5f, 0);
    glBegin(GL_POINTS);
    glVertex2f(1.5f, .5f);
    glColor3f(0, 1, 0), glVertex2f(2.5f, .5f);
    glVertex4f(7, 1, 0, 2);
    glColor4f(0, 0, 1, .2f), glVertex2f(4.5f, .5f);
    glEnd();
    EXPECT_RECT(0, 0, 2, 1, 1, 0, 0, .4);
    EXPECT_RECT(2, 0, 2, 1, GREEN);
    EXPECT_PIXEL(4, 0, 0, 0, 1, .2);
}

TEST(a_change_of_state_affects_only_later_primitives) {
    pixel_view();
    glRecti(0, 0, 4, 4);
    glColor4f(RED);
    glRecti(4, 0, 8, 4);
    glColorMask(0, 1, 0, 1), glColor4f(WHITE);
    glRecti(8, 0, 12, 4);
    glTranslatef(4, 0, 0);
    glRecti(8, 0, 12, 4);
    EXPECT_RECT(0, 0, 4, 4, WHITE);
    EXPECT_RECT(4, 0, 4, 4, RED);
    EXPECT_RECT(8, 0, 8, 4, GREEN);
}

TEST(a_long_primitive_loses_and_repeats_nothing) {
    pixel_view();
    glEnable(GL_COLOR_LOGIC_OP);
    glLogicOp(GL_XOR);
    glBegin(GL_QUADS);
    for (int i = 0; i < 3 * WIDTH * HEIGHT; i++) {
        int x = i % WIDTH, y = i / WIDTH % HEIGHT, pass = i / (WIDTH * HEIGHT);
        glColor3f(pass == 0, pass == 1, pass == 2);
        glVertex2i(x, y), glVertex2i(x + 1, y), glVertex2i(x + 1, y + 1), glVertex2i(x, y + 1);
    }
    glEnd();
    EXPECT_EQ(count_pixels(WHITE), WIDTH * HEIGHT);
    glBegin(GL_TRIANGLE_STRIP);
    for (int i = 0; i <= 2 * 128 * WIDTH + 1; i++) glVertex2f((float)(i / 2) / 128, i % 2 * HEIGHT);
    glEnd();
    EXPECT_EQ(count_pixels(1, 1, 0, 0), WIDTH * HEIGHT);
}

TEST(the_provoking_vertex_colors_a_flat_primitive) {
    static const struct { GLenum mode; int first, last; } cases[] = {
        {GL_TRIANGLES, 0, 2}, {GL_TRIANGLE_STRIP, 0, 2}, {GL_TRIANGLE_FAN, 1, 2}, {GL_POLYGON, 0, 0}};
    glShadeModel(GL_FLAT);
    for (int i = 0; i < 2 * COUNT(cases); i++) {
        int provoking = i % 2 ? cases[i / 2].first : cases[i / 2].last;
        if (on_mesa() && i == 5) continue; /* Mesa colours a fan of one triangle by its hub. */
        describe("case %d", i);
        glProvokingVertex(i % 2 ? GL_FIRST_VERTEX_CONVENTION : GL_LAST_VERTEX_CONVENTION);
        glBegin(cases[i / 2].mode);
        for (int n = 0; n < 3; n++) glColor3f(n == 0, n == 1, n == 2), glVertex2i(n == 1 ? 3 : -1, n == 2 ? 3 : -1);
        glEnd();
        EXPECT_RECT(0, 0, WIDTH, HEIGHT, provoking == 0, provoking == 1, provoking == 2, 1);
    }
}

INDEX_TEST(indices_are_interpolated_masked_and_combined) {
    pixel_view();
    glBegin(GL_QUADS);
    glIndexf(99.5f), glVertex2i(0, 8), glVertex2i(0, 0);
    glColor4f(RED), glIndexf(163.5f), glVertex2i(64, 0), glVertex2i(64, 8);
    glEnd();
    EXPECT_INDEX(21, 3, 121);
    glIndexMask(0x0F), glIndexi(0xFA);
    glRecti(48, 0, 49, 1);
    EXPECT_INDEX(48, 0, 0x9A);
    glEnable(GL_INDEX_LOGIC_OP);
    glIndexMask(0xFF), glLogicOp(GL_XOR);
    glRecti(48, 0, 49, 1);
    EXPECT_INDEX(48, 0, 0x60);
}
