/* Display lists (OpenGL 2.1, section 5.4). */
#include "scene.h"

TEST(names_are_reserved_in_runs) {
    glNewList(3, GL_COMPILE), glEndList();
    GLuint first = glGenLists(5);
    EXPECT(first > 3);
    EXPECT(glIsList(first) && glIsList(first + 4) && !glIsList(first + 5));
    glDeleteLists(first + 1, 2);
    EXPECT(glIsList(first) && !glIsList(first + 2) && glIsList(first + 3));
    EXPECT_EQ(glGenLists(0), 0);
    EXPECT_RAISES(GL_INVALID_VALUE, glGenLists(-1));
    EXPECT_RAISES(GL_INVALID_VALUE, glDeleteLists(1, -1));
}

TEST(generated_names_never_meet_names_in_use) {
    enum { NAMES = 1 << 16, CHOSEN = 300 };
    static char used[NAMES];
    unsigned seed = 1;
    for (int turn = 0; turn < 3000; turn++) {
        seed = seed * 1664525 + 1013904223;
        GLuint name = 1 + (seed >> 8) % CHOSEN, count = 1 + (seed >> 24) % 5;
        if (turn % 4 == 0) {
            glNewList(name, GL_COMPILE), glEndList(), used[name] = 1;
        } else if (turn % 4 == 1) {
            GLuint first = glGenLists(count);
            EXPECT(first > 0 && first + count < NAMES);
            for (GLuint i = first; i < first + count && i < NAMES; i++) EXPECT(!used[i]++);
        } else {
            glDeleteLists(name, count);
            for (GLuint i = name; i < name + count; i++) used[i] = 0;
        }
    }
    for (GLuint name = 0; name < NAMES; name++) EXPECT_EQ(glIsList(name), used[name]);
}

TEST(new_and_end_must_pair) {
    EXPECT_RAISES(GL_INVALID_OPERATION, glEndList());
    EXPECT_RAISES(GL_INVALID_VALUE, glNewList(0, GL_COMPILE));
    EXPECT_RAISES(GL_INVALID_ENUM, glNewList(1, GL_FLOAT));
    glNewList(7, GL_COMPILE);
    EXPECT_GET_INTS(GL_LIST_INDEX, 7);
    EXPECT_GET_INTS(GL_LIST_MODE, GL_COMPILE);
    EXPECT_RAISES(GL_INVALID_OPERATION, glNewList(2, GL_COMPILE));
    glEndList();
    EXPECT_GET_INTS(GL_LIST_INDEX, 0);
}

TEST(compiling_defers_effects_and_errors_but_not_client_state) {
    glNewList(1, GL_COMPILE);
    glLineWidth(3), glColor4f(RED), glDepthFunc(GL_FLOAT);
    glEnableClientState(GL_COLOR_ARRAY);
    glEndList();
    EXPECT_ERROR(GL_NO_ERROR);
    EXPECT_GET_FLOATS(GL_LINE_WIDTH, 1);
    EXPECT_GET_FLOATS(GL_CURRENT_COLOR, WHITE);
    EXPECT(glIsEnabled(GL_COLOR_ARRAY));
    EXPECT_RAISES(GL_INVALID_ENUM, glCallList(1));
    EXPECT_GET_FLOATS(GL_LINE_WIDTH, 3);
    EXPECT_GET_FLOATS(GL_CURRENT_COLOR, RED);
}

TEST(a_list_is_replaced_only_at_its_end) {
    glNewList(1, GL_COMPILE), glTranslatef(1, 0, 0), glEndList();
    glNewList(1, GL_COMPILE_AND_EXECUTE), glCallList(1), glTranslatef(2, 0, 0), glEndList();
    EXPECT_GET_FLOATS(GL_MODELVIEW_MATRIX, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 3);
}

TEST(calls_nest_to_the_limit) {
    glNewList(1, GL_COMPILE), glTranslatef(1, 0, 0), glCallList(1), glEndList();
    glCallList(1);
    EXPECT_GET_FLOATS(GL_MODELVIEW_MATRIX, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, get_int(GL_MAX_LIST_NESTING));
}

TEST(a_list_that_calls_itself_twice_returns) {
    SKIP_ON_MESA("it makes all 2^64 calls");
    glNewList(1, GL_COMPILE), glCallList(1), glCallList(1), glLineWidth(2), glEndList();
    glCallList(1);
    EXPECT_GET_FLOATS(GL_LINE_WIDTH, 2);
    glDeleteLists(1, 0x7FFFFFFF);
    EXPECT(!glIsList(1));
}

TEST(call_lists_reads_every_type_and_adds_the_base) {
    const struct { GLenum type; const void *name; GLuint base; } cases[] = {
        {GL_BYTE, (GLbyte[]){-2}, 260},           {GL_UNSIGNED_BYTE, (GLubyte[]){200}, 58},
        {GL_SHORT, (GLshort[]){-2}, 260},         {GL_UNSIGNED_SHORT, (GLushort[]){258}, 0},
        {GL_INT, (GLint[]){257}, 1},              {GL_UNSIGNED_INT, (GLuint[]){258}, 0},
        {GL_FLOAT, FLOATS(258), 0},               {GL_2_BYTES, (GLubyte[]){1, 2}, 0},
        {GL_3_BYTES, (GLubyte[]){0, 1, 2}, 0},    {GL_4_BYTES, (GLubyte[]){0, 0, 1, 2}, 0}};
    glNewList(258, GL_COMPILE), glLineWidth(5), glEndList();
    for (int i = 0; i < COUNT(cases); i++) {
        describe("case %d", i);
        glLineWidth(1), glListBase(cases[i].base);
        glCallLists(1, cases[i].type, cases[i].name);
        EXPECT_GET_FLOATS(GL_LINE_WIDTH, 5);
    }
    EXPECT_RAISES(GL_INVALID_ENUM, glCallLists(1, GL_DOUBLE, DOUBLES(1)));
}

TEST(vertices_take_what_the_list_has_not_set_from_the_caller) {
    pixel_view();
    glNewList(1, GL_COMPILE);
    glBegin(GL_POINTS);
    glVertex2f(.5f, .5f);
    glColor4f(GREEN), glVertex2f(1.5f, .5f);
    glColor4f(BLUE);
    glEnd();
    glEndList();
    glColor4f(RED);
    glCallList(1);
    EXPECT_PIXEL(0, 0, RED);
    EXPECT_PIXEL(1, 0, GREEN);
    if (!on_mesa()) EXPECT_GET_FLOATS(GL_CURRENT_COLOR, BLUE); /* Mesa drops what follows the last vertex. */
}

TEST(a_primitive_may_span_lists) {
    pixel_view();
    glNewList(1, GL_COMPILE), glBegin(GL_QUADS), glVertex2i(0, 0), glEndList();
    glNewList(2, GL_COMPILE), glVertex2i(4, 4), glVertex2i(0, 4), glEnd(), glEndList();
    glCallList(1), glVertex2i(4, 0), glCallList(2);
    EXPECT_EQ(count_pixels(WHITE), 16);
}

TEST(arrays_are_read_when_compiled) {
    GLshort corners[] = {0, 0, 4, 0, 4, 4, 0, 4};
    pixel_view();
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_SHORT, 0, corners);
    glNewList(1, GL_COMPILE);
    glDrawArrays(GL_QUADS, 0, 4);
    glTranslatef(8, 0, 0);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, (GLubyte[]){3, 2, 1, 0});
    glEndList();
    memset(corners, 0, sizeof corners);
    glCallList(1);
    EXPECT_EQ(count_pixels(WHITE), 32);
}

TEST(an_array_draw_inside_a_primitive_adds_no_vertices) {
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, FLOATS(.1f, .1f));
    glNewList(1, GL_COMPILE), glBegin(GL_POINTS), glDrawArrays(GL_POINTS, 0, 1), glEnd(), glEndList();
    EXPECT_RAISES(GL_INVALID_OPERATION, glCallList(1));
    if (!on_mesa()) EXPECT_EQ(count_pixels(WHITE), 0); /* Mesa raises the error, yet draws the point. */
}

static void random_drawing(unsigned seed) {
    for (int primitive = 0; primitive < 12; primitive++) {
        if (random_unit(&seed) < .15f) glColor3f(random_unit(&seed), 1, 0);
        if (random_unit(&seed) < .1f) glRotatef(20, 0, 0, 1);
        glBegin(seed % 3 ? GL_TRIANGLES + (int)(random_unit(&seed) * 6) : (int)(random_unit(&seed) * 10));
        for (int count = (int)(random_unit(&seed) * 9); count--;) {
            float choice = random_unit(&seed), x = random_unit(&seed), y = random_unit(&seed);
            if (choice < .2f) glColor4f(x, y, choice, x);
            else if (choice < .3f) glNormal3f(x, y, .5f);
            else if (choice < .33f) glEdgeFlag(x < .5f);
            else if (choice < .36f) glMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(x, 0, y, 1));
            glVertex3f((int)(x * 8) / 4.f - .9f, (int)(y * 8) / 4.f - .9f, choice < .5f ? 0 : choice - .5f);
        }
        glEnd();
    }
}

TEST(a_list_draws_the_same_bytes_as_its_commands) {
    static GLubyte pictures[2][WIDTH * HEIGHT * 4];
    GLfloat colors[2][4];
    SKIP_ON_MESA("it splits polygons differently in lists");
    glEnable(GL_LIGHT0), glEnable(GL_COLOR_MATERIAL), glEnable(GL_DEPTH_TEST);
    for (unsigned seed = 0; seed < 200; seed++) {
        describe("seed %u", seed);
        glNewList(1, GL_COMPILE), random_drawing(seed), glEndList();
        (seed & 1 ? glEnable : glDisable)(GL_LIGHTING);
        glShadeModel(seed & 2 ? GL_FLAT : GL_SMOOTH);
        glPolygonMode(GL_BACK, seed % 5 ? GL_FILL : GL_LINE);
        for (int pass = 0; pass < 2; pass++) {
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
            glLoadIdentity();
            glPushAttrib(GL_CURRENT_BIT | GL_LIGHTING_BIT);
            pass ? glCallList(1) : random_drawing(seed);
            glGetFloatv(GL_CURRENT_COLOR, colors[pass]);
            glPopAttrib();
            read_rgba(0, 0, WIDTH, HEIGHT, pictures[pass]);
        }
        EXPECT_BYTES(pictures[1], pictures[0], sizeof *pictures);
        EXPECT_BYTES(colors[1], colors[0], sizeof *colors);
    }
}
