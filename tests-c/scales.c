/* A scene looks the same in any unit of length (OpenGL 2.1, sections 2.11 to 2.14), although the squares and cubes
 * of its lengths leave the range of a float. */
#include "programs.h"

#define FLOATS(...) ((const GLfloat[]){__VA_ARGS__})

/* Calls `scene` with each scale, and expects a grey from the point, and the raster position, at (0, 0, z). */
static void expect_at_every_scale(float (*scene)(float scale), double grey) {
    static const float SCALES[] = {1e-30f, 1e-21f, 1e-13f, 1e-10f, 1, 1e10f, 1e13f, 1e21f, 1e30f};
    glViewport(0, 0, 63, 63), glEnable(GL_LIGHT0);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(0, 0, 0, 0));
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(1, 1, 1, 1));
    for (int i = 0; i < COUNT(SCALES); i++) {
        /* Mesa loses the extremes. */
        if (on_mesa() && SCALES[i] != 1) continue;
        describe("scale %g", SCALES[i]);
        glMatrixMode(GL_PROJECTION), glLoadIdentity(), glMatrixMode(GL_MODELVIEW), glLoadIdentity();
        glEnable(GL_LIGHTING), glClear(GL_COLOR_BUFFER_BIT);
        float z = scene(SCALES[i]);
        glBegin(GL_POINTS), glVertex3f(0, 0, z), glEnd();
        EXPECT_PIXEL(31, 31, grey, grey, grey, 1);
        /* Its raster position also ignores GL_NORMALIZE. */
        if (on_mesa()) continue;
        glClear(GL_COLOR_BUFFER_BIT);
        glRasterPos3f(0, 0, z), glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){0x80});
        EXPECT_PIXEL(31, 31, grey, grey, grey, 1);
    }
}

#define SCENE_TEST(name, grey) \
    static float name(float scale); \
    TEST(name) { expect_at_every_scale(name, grey); } \
    static float name(float scale)

/* Makes eye coordinates reach from -scale to scale, and returns a z half way to the far plane. */
static float eye_space(float scale) {
    glMatrixMode(GL_PROJECTION), glOrtho(-scale, scale, -scale, scale, -scale, scale), glMatrixMode(GL_MODELVIEW);
    return -scale / 2;
}

SCENE_TEST(normalized_normals, .8) {
    glEnable(GL_NORMALIZE), glScalef(scale, scale, scale), glNormal3f(3, 0, 4);
    return 0;
}

SCENE_TEST(normalized_normals_in_a_mirror, .8) {
    glEnable(GL_NORMALIZE), glScalef(scale, scale, -scale), glNormal3f(3, 0, -4);
    return 0;
}

SCENE_TEST(normalized_normals_as_long_as_the_object, .8) {
    glEnable(GL_NORMALIZE), glScalef(scale, scale, scale), glNormal3f(3 / scale, 0, 4 / scale);
    return 0;
}

SCENE_TEST(rescaled_normals, .8) {
    glEnable(GL_RESCALE_NORMAL), glScalef(scale, scale, scale), glNormal3f(.6f, 0, .8f);
    return 0;
}

SCENE_TEST(normals_as_given, .8) {
    glScalef(scale, scale, scale), glNormal3f(0, 0, .8f * scale);
    return 0;
}

SCENE_TEST(a_directional_light, .8) {
    glLightfv(GL_LIGHT0, GL_POSITION, FLOATS(3 * scale, 0, 4 * scale, 0));
    return 0;
}

SCENE_TEST(an_attenuated_spotlight, .8 * .8 / 2) {
    glLightfv(GL_LIGHT0, GL_POSITION, FLOATS(3 * scale, 0, 3.5f * scale, 1));
    glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, FLOATS(0, 0, -scale));
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 60), glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 1);
    glLightf(GL_LIGHT0, GL_LINEAR_ATTENUATION, .2f / scale);
    return eye_space(scale);
}

/* The light is along (.96, 0, .28) and the viewer along z, so the halfway vector is (.6, 0, .8). */
SCENE_TEST(a_local_viewer, .8) {
    glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, GL_TRUE), glLightfv(GL_LIGHT0, GL_POSITION, FLOATS(.96f, 0, .28f, 0));
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(0, 0, 0, 1)), glMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(1, 1, 1, 1));
    glMaterialf(GL_FRONT, GL_SHININESS, 1);
    return eye_space(scale);
}

SCENE_TEST(radial_fog, .5) {
    glEnable(GL_FOG), glFogi(GL_FOG_MODE, GL_LINEAR), glFogf(GL_FOG_END, scale);
    glFogi(GL_FOG_DISTANCE_MODE_NV, GL_EYE_RADIAL_NV);
    return eye_space(scale);
}

/* Seen head on, a normal of (.6, 0, .8) reflects along (.96, 0, .28). */
SCENE_TEST(a_reflection_map, .96) {
    use_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 SWZ result.color, fragment.texcoord, x, x, x, 1; END");
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_REFLECTION_MAP), glEnable(GL_TEXTURE_GEN_S);
    glEnable(GL_NORMALIZE), glScalef(scale, scale, scale), glNormal3f(3, 0, 4);
    return eye_space(scale) / scale;
}

#define GREY_SHADER(grey) "void main() { gl_Position = ftransform(); gl_FrontColor = vec4(vec3(" grey "), 1); }"

SCENE_TEST(the_normal_matrix_and_scale_of_a_shader, .8) {
    use_sources(GREY_SHADER("(gl_NormalMatrix * gl_Normal * gl_NormalScale).z"), NULL);
    glScalef(scale, scale, scale), glNormal3f(.6f, 0, .8f);
    return 0;
}

SCENE_TEST(the_half_vector_of_a_shader, .8) {
    use_sources(GREY_SHADER("gl_LightSource[0].halfVector.z"), NULL);
    glLightfv(GL_LIGHT0, GL_POSITION, FLOATS(.96f * scale, 0, .28f * scale, 0));
    return 0;
}

TEST(points_attenuate_and_planes_clip_alike) {
    glPointSize(8);
    for (int i = 0; i < 2; i++) {
        float scale = i ? 1e25f : 1e-25f;
        describe("scale %g", scale);
        glMatrixMode(GL_PROJECTION), glLoadIdentity(), glClear(GL_COLOR_BUFFER_BIT);
        glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, FLOATS(0, 8 / scale, 0));
        float z = eye_space(scale);
        glBegin(GL_POINTS), glVertex3f(0, 0, z), glEnd();
        EXPECT_EQ(count_pixels(1, 1, 1, 1), 4 * 4);

        use_assembly(GL_VERTEX_PROGRAM_ARB, "!!ARBvp1.0 OPTION ARB_position_invariant; MOV result.color, 1; END");
        glClipPlane(GL_CLIP_PLANE0, (GLdouble[]){1, 0, 0, -scale / 2}), glEnable(GL_CLIP_PLANE0);
        glClear(GL_COLOR_BUFFER_BIT), glRectf(-scale, -scale, scale, scale);
        EXPECT_EQ(count_pixels(1, 1, 1, 1), WIDTH / 4 * HEIGHT);
        glDisable(GL_VERTEX_PROGRAM_ARB), glDisable(GL_CLIP_PLANE0);
    }
}
