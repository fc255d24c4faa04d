/* Programs read the materials that follow the colour (OpenGL 2.1, section 2.14.3; ARB_vertex_program, issue 39). */
#include "programs.h"

enum { STRIPES = 8 };
static const GLfloat COLORS[STRIPES][4] = {{1, 0, 0, 1}, {0, 1, 0, 1}, {0, 1, 0, 1}, {0, 0, 1, .2f},
                                           {1, 1, 0, 1}, {1, 0, 0, 1}, {1, 0, 1, .6f}, {0, 1, 1, 1}};

static void corners(int i) { glVertex2i(8 * i, 0), glVertex2i(8 * i + 8, 0), glVertex2i(8 * i + 8, 8), glVertex2i(8 * i, 8); }

static void as_quad(int i) { glColor4fv(COLORS[i]), glBegin(GL_QUADS), corners(i), glEnd(); }
static void as_fan(int i) { glColor4fv(COLORS[i]), glBegin(GL_TRIANGLE_FAN), corners(i), glEnd(); }
static void as_rect(int i) { glColor4fv(COLORS[i]), glRecti(8 * i, 0, 8 * i + 8, 8); }
static void as_point(int i) { glColor4fv(COLORS[i]), glBegin(GL_POINTS), glVertex2i(8 * i + 4, 4), glEnd(); }
static void as_line(int i) {
    glColor4fv(COLORS[i]), glBegin(GL_LINES), glVertex2i(8 * i, 4), glVertex2i(8 * i + 8, 4), glEnd();
}
static void as_array(int i) {
    glVertexPointer(2, GL_INT, 0, (GLint[]){8 * i, 0, 8 * i + 8, 0, 8 * i + 8, 8, 8 * i, 8});
    glColor4fv(COLORS[i]), glDrawArrays(GL_QUADS, 0, 4);
}
static void as_bitmap(int i) {
    glColor4fv(COLORS[i]), glRasterPos2f(8 * i + 4.25f, 4.25f), glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){0x80});
}
/* A change inside a pair shows only after its End, as piglit's gl-2.0-shader-materials also expects. */
static void after_the_last_vertex(int i) {
    if (i == 0) glColor4fv(COLORS[0]);
    glBegin(GL_QUADS), corners(i), glColor4fv(COLORS[i + 1 < STRIPES ? i + 1 : i]), glEnd();
}
static void before_the_first_vertex(int i) {
    if (i == 0) glColor4fv(COLORS[0]);
    glBegin(GL_QUADS), glColor4fv(COLORS[i + 1 < STRIPES ? i + 1 : i]), corners(i), glEnd();
}
static void under_one_vertex_color(int i) {
    glColor4fv(COLORS[i]), glBegin(GL_QUADS), glColor4fv(COLORS[STRIPES - 1]), corners(i), glEnd();
}

static void expect_stripes(const char *name, void (*stripe)(int)) {
    for (int listed = 0; listed < 2; listed++) {
        describe("%s, %s", name, listed ? "in a list" : "called");
        glClear(GL_COLOR_BUFFER_BIT), glColor4f(1, 1, 1, 1);
        if (listed) glNewList(1, GL_COMPILE);
        for (int i = 0; i < STRIPES; i++) stripe(i);
        if (listed) glEndList(), glCallList(1);
        for (int i = 0; i < STRIPES; i++) EXPECT_PIXEL(8 * i + 4, 4, COLORS[i][0], COLORS[i][1], COLORS[i][2], COLORS[i][3]);
    }
}
#define EXPECT_STRIPES(stripe) expect_stripes(#stripe, stripe)

static void expect_tracking(GLenum face, GLenum property) {
    pixel_view(), glPointSize(8), glLineWidth(8), glEnableClientState(GL_VERTEX_ARRAY);
    glColorMaterial(face, property), glEnable(GL_COLOR_MATERIAL);
    EXPECT_STRIPES(as_array);
    /* Mesa misses colours between pairs of glBegin and glEnd. */
    if (on_mesa()) return;
    EXPECT_STRIPES(as_quad), EXPECT_STRIPES(as_fan), EXPECT_STRIPES(as_rect), EXPECT_STRIPES(as_point);
    EXPECT_STRIPES(as_line), EXPECT_STRIPES(as_bitmap);
    EXPECT_STRIPES(after_the_last_vertex), EXPECT_STRIPES(before_the_first_vertex), EXPECT_STRIPES(under_one_vertex_color);
    EXPECT_GET_FLOATS(GL_CURRENT_COLOR, 0, 1, 1, 1);
}

#define COLORED(color) "void main() { gl_Position = ftransform(); gl_FrontColor = " color "; }"

TEST(a_vertex_shader_sees_each_color) {
    use_sources(COLORED("gl_FrontMaterial.diffuse"), NULL);
    expect_tracking(GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE);
}

TEST(a_fragment_shader_sees_each_color) {
    use_sources(NULL, "void main() { gl_FragColor = gl_BackMaterial.emission; }");
    expect_tracking(GL_BACK, GL_EMISSION);
}

TEST(a_light_product_follows_the_color) {
    use_sources(COLORED("gl_FrontLightProduct[0].specular"), NULL);
    expect_tracking(GL_FRONT, GL_SPECULAR);
}

TEST(the_scene_color_follows_the_color) {
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (GLfloat[]){1, 1, 1, 1});
    use_sources(COLORED("gl_FrontLightModelProduct.sceneColor"), NULL);
    expect_tracking(GL_FRONT, GL_AMBIENT_AND_DIFFUSE);
}

TEST(a_vertex_program_sees_each_color) {
    use_assembly(GL_VERTEX_PROGRAM_ARB, "!!ARBvp1.0 OPTION ARB_position_invariant; MOV result.color, state.material.ambient; END");
    expect_tracking(GL_FRONT, GL_AMBIENT);
}

TEST(a_fragment_program_sees_each_color) {
    use_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 MOV result.color, state.lightprod[0].back.diffuse; END");
    expect_tracking(GL_BACK, GL_DIFFUSE);
}

static void material_inside(int i) {
    if (i == 0) glMaterialfv(GL_FRONT, GL_DIFFUSE, COLORS[0]);
    glColor3f(1, 1, (GLfloat)i / STRIPES);
    glBegin(GL_QUADS), corners(i), glMaterialfv(GL_FRONT, GL_DIFFUSE, COLORS[(i + 1) % STRIPES]), glEnd();
}

TEST(a_material_set_inside_one_pair_reaches_the_next) {
    SKIP_ON_MESA("it misses materials between pairs of glBegin and glEnd");
    pixel_view();
    use_sources(COLORED("gl_FrontMaterial.diffuse"), NULL);
    EXPECT_STRIPES(material_inside);
}
