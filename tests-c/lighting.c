/* Lighting and fog (OpenGL 2.1, sections 2.14 and 3.10). */
#include "scene.h"

static void light_on(void) {
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(NOTHING));
    glMaterialfv(GL_FRONT_AND_BACK, GL_DIFFUSE, FLOATS(WHITE));
}

/* Draws a point at the origin, which lands on pixel (31, 31). */
static void expect_at_origin(double r, double g, double b, double a) {
    glViewport(0, 0, 63, 63);
    point(0, 0, 0);
    EXPECT_PIXEL(31, 31, r, g, b, a);
}

static void expect_grey(double level) { expect_at_origin(level, level, level, 1); }

TEST(the_terms_add_up) {
    light_on();
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(.5f, 0, 0, 1));
    glLightfv(GL_LIGHT0, GL_AMBIENT, FLOATS(.25f, 0, 0, 1));
    glMaterialfv(GL_FRONT, GL_AMBIENT, FLOATS(.4f, 1, 1, 1));
    glMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(.1f, 0, 0, 1));
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0, .5f, 0, .6f));
    glMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(0, 0, 1, 1));
    glMateriali(GL_FRONT, GL_SHININESS, 3);
    glNormal3f(.6f, 0, .8f);
    expect_at_origin(.4, .4, .512, .6);
    glNormal3f(.6f, 0, -.8f);
    expect_at_origin(.4, 0, 0, .6);
}

TEST(each_vertex_takes_its_own_shininess_whole_or_not) {
    static const float exponents[] = {0, 1, 2.5f, 7, 0.25f, 24, 76.8f, 127, 128};
    light_on(), pixel_view(), glNormal3f(sqrtf(1 - .99f * .99f), 0, .99f);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0, 0, 0, 1)), glMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(WHITE));
    glBegin(GL_POINTS);
    for (int i = 0; i < COUNT(exponents); i++) glMaterialf(GL_FRONT, GL_SHININESS, exponents[i]), glVertex2f(i + .5f, .5f);
    glEnd();
    for (int i = 0; i < COUNT(exponents); i++) {
        double level = pow(.99, exponents[i]);
        EXPECT_PIXEL(i, 0, level, level, level, 1);
    }
}

TEST(a_positional_light_attenuates_and_shines_in_a_cone) {
    light_on();
    glLightfv(GL_LIGHT0, GL_POSITION, FLOATS(0, 0, 2, 1));
    glLightf(GL_LIGHT0, GL_LINEAR_ATTENUATION, .25f), glLightf(GL_LIGHT0, GL_QUADRATIC_ATTENUATION, .125f);
    expect_grey(.5);
    glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(3, 0, -4));
    glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 2), glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 40);
    expect_grey(.32);
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 35);
    expect_grey(0);
}

TEST(normals_follow_the_inverse_transpose) {
    light_on();
    glScalef(4, 4, 4);
    glNormal3f(0, 0, .5f);
    expect_grey(.125);
    glEnable(GL_RESCALE_NORMAL);
    expect_grey(.5);
    glEnable(GL_NORMALIZE);
    expect_grey(1);
}

TEST(lights_are_kept_in_eye_coordinates) {
    GLfloat values[4];
    glTranslatef(1, 2, 3), glScalef(2, 2, 2);
    glLightiv(GL_LIGHT5, GL_POSITION, (GLint[]){1, 0, 0, 1});
    glLightiv(GL_LIGHT5, GL_SPOT_DIRECTION, (GLint[]){1, 0, 0});
    glLightiv(GL_LIGHT5, GL_DIFFUSE, (GLint[]){0x7FFFFFFF, 0x3FFFFFFF, 0, 0});
    glGetLightfv(GL_LIGHT5, GL_POSITION, values), EXPECT_FLOATS(values, 3, 2, 3, 1);
    glGetLightfv(GL_LIGHT5, GL_SPOT_DIRECTION, values), EXPECT_FLOATS(values, 2, 0, 0);
    glGetLightfv(GL_LIGHT5, GL_DIFFUSE, values), EXPECT_FLOATS(values, 1, .5, 0, 0);
    EXPECT_RAISES(GL_INVALID_VALUE, glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 91));
    EXPECT_RAISES(GL_INVALID_VALUE, glMaterialf(GL_FRONT, GL_SHININESS, 129));
    EXPECT_RAISES(GL_INVALID_ENUM, glLightf(GL_LIGHT0 + get_int(GL_MAX_LIGHTS), GL_SPOT_CUTOFF, 1));
}

TEST(back_faces_take_the_back_material_and_the_opposite_normal) {
    light_on();
    glMaterialfv(GL_BACK, GL_DIFFUSE, FLOATS(GREEN));
    glFrontFace(GL_CW), glNormal3f(0, 0, -1);
    cover(0);
    EXPECT_PIXEL(9, 9, 0, 0, 0, 1);
    glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, GL_TRUE);
    cover(0);
    EXPECT_PIXEL(9, 9, GREEN);
}

TEST(color_material_changes_the_material_for_good) {
    GLfloat values[4];
    SKIP_ON_MESA("it misses a colour given before the capability is enabled");
    light_on();
    glColorMaterial(GL_FRONT, GL_DIFFUSE);
    glColor4f(RED);
    glEnable(GL_COLOR_MATERIAL);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(BLUE));
    expect_at_origin(RED);
    glColor4f(GREEN);
    glDisable(GL_COLOR_MATERIAL);
    glColor4f(BLUE);
    expect_at_origin(GREEN);
    glGetMaterialfv(GL_FRONT, GL_DIFFUSE, values), EXPECT_FLOATS(values, GREEN);
    glGetMaterialfv(GL_BACK, GL_DIFFUSE, values), EXPECT_FLOATS(values, WHITE);
}

TEST(materials_may_change_at_each_vertex) {
    light_on(), pixel_view();
    glBegin(GL_POINTS);
    glVertex2f(.5f, .5f);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(RED)), glVertex2f(1.5f, .5f);
    glEnd();
    EXPECT_PIXEL(0, 0, WHITE);
    EXPECT_PIXEL(1, 0, RED);
}

TEST(separate_specular_and_the_secondary_color_add_after_texturing) {
    solid_texture(0, GL_RGB, FLOATS(RED));
    glSecondaryColor3f(0, 1, 0);
    expect_at_origin(RED);
    glEnable(GL_COLOR_SUM);
    expect_at_origin(1, 1, 0, 1);
    light_on();
    glMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(BLUE));
    expect_at_origin(RED);
    glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
    expect_at_origin(1, 0, 1, 1);
}

static void expect_fog(GLenum mode, double factor) {
    glFogi(GL_FOG_MODE, mode);
    cover(-.5f);
    EXPECT_RECT(0, 0, WIDTH, HEIGHT, factor, 1 - factor, 0, 1);
}

TEST(fog_blends_by_each_formula) {
    glEnable(GL_FOG);
    glColor4f(RED);
    glFogfv(GL_FOG_COLOR, FLOATS(0, 2, 0, 0));
    glFogf(GL_FOG_DENSITY, 1.5f), glFogf(GL_FOG_START, .25f), glFogf(GL_FOG_END, 1.25f);
    expect_fog(GL_LINEAR, .75);
    expect_fog(GL_EXP, exp(-.75));
    expect_fog(GL_EXP2, exp(-.75 * .75));
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD), glFogCoordf(1);
    expect_fog(GL_LINEAR, .25);
    EXPECT_RAISES(GL_INVALID_VALUE, glFogf(GL_FOG_DENSITY, -1));
}

INDEX_TEST(index_lighting_and_fog_follow_their_formulas) {
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_SPECULAR, FLOATS(.5f, .5f, .5f, 1));
    glMaterialfv(GL_FRONT, GL_COLOR_INDEXES, FLOATS(10, 60, 110));
    glNormal3f(.6f, 0, .8f);
    cover(0);
    EXPECT_INDEX(9, 9, 10 + 20 + 50); /* 0.8 * (1 - 0.5) * (60 - 10), and 0.5 * (110 - 10) */
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR), glFogi(GL_FOG_INDEX, 40);
    cover(-.25f);
    EXPECT_INDEX(9, 9, 90);
}
