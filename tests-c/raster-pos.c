/* The raster position (OpenGL 2.1, section 2.13). */
#include "scene.h"

#define EXPECT_AT(...) EXPECT_GET_FLOATS(GL_CURRENT_RASTER_POSITION, __VA_ARGS__)
#define EXPECT_VALID(valid) EXPECT_GET_INTS(GL_CURRENT_RASTER_POSITION_VALID, valid)

static void expect_initial_state(void) {
    EXPECT_AT(0, 0, 0, 1);
    EXPECT_VALID(1);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_DISTANCE, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, WHITE);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_SECONDARY_COLOR, 0, 0, 0, 1);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_INDEX, 1);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_TEXTURE_COORDS, 0, 0, 0, 1);
}

TEST(initial_state) { expect_initial_state(); }

/* Each call starts from another position, so that one that does nothing fails. */
#define CHECK(call, ...) (glWindowPos3f(-9, -9, 1), call, describe(#call), EXPECT_AT(__VA_ARGS__))
#define RASTER_FORMS(suffix, type) \
    CHECK(glRasterPos2##suffix(8, 12), 8, 12, .5, 1); \
    CHECK(glRasterPos3##suffix(8, 12, 2), 8, 12, .25, 1); \
    CHECK(glRasterPos4##suffix(8, 12, 2, 2), 4, 6, .375, 2); \
    CHECK(glRasterPos2##suffix##v((type[]){8, 12}), 8, 12, .5, 1); \
    CHECK(glRasterPos3##suffix##v((type[]){8, 12, 2}), 8, 12, .25, 1); \
    CHECK(glRasterPos4##suffix##v((type[]){8, 12, 2, 2}), 4, 6, .375, 2)

TEST(all_24_forms) {
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, WIDTH, 0, HEIGHT, -4, 4);
    RASTER_FORMS(s, GLshort);
    RASTER_FORMS(i, GLint);
    RASTER_FORMS(f, GLfloat);
    RASTER_FORMS(d, GLdouble);
}

#define WINDOW_FORMS(suffix, type, vendor) \
    CHECK(glWindowPos2##suffix##vendor(-8, 120), -8, 120, .25, 1); \
    CHECK(glWindowPos3##suffix##vendor(-8, 120, 2), -8, 120, .75, 1); \
    CHECK(glWindowPos2##suffix##v##vendor((type[]){-8, 120}), -8, 120, .25, 1); \
    CHECK(glWindowPos3##suffix##v##vendor((type[]){-8, 120, -2}), -8, 120, .25, 1)
#define ALL_WINDOW_FORMS(suffix, type) \
    WINDOW_FORMS(suffix, type, ); \
    WINDOW_FORMS(suffix, type, ARB); \
    WINDOW_FORMS(suffix, type, MESA); \
    CHECK(glWindowPos4##suffix##MESA(1, 2, 1, 3), 1, 2, .75, 3); \
    CHECK(glWindowPos4##suffix##vMESA((type[]){1, 2, 1, 3}), 1, 2, .75, 3)

TEST(every_window_pos_form) {
    SKIP_ON_MESA("its OSMesa library does not export the MESA forms");
    glDepthRange(.25, .75);
    ALL_WINDOW_FORMS(s, GLshort);
    ALL_WINDOW_FORMS(i, GLint);
    ALL_WINDOW_FORMS(f, GLfloat);
    ALL_WINDOW_FORMS(d, GLdouble);
}

TEST(it_is_transformed_as_a_vertex) {
    glViewport(4, 8, 40, 20);
    glDepthRange(.2, .6);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-1, 1, -1, 1, 1, 3);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, 0, -2);
    glRasterPos2f(.33f, -1);
    EXPECT_AT(24 + 20 * .165, 13, .5, 2);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_DISTANCE, sqrt(.33 * .33 + 1 + 4));
}

TEST(each_side_of_the_view_volume_clips) {
    for (int side = 0; side < 6; side++) {
        GLfloat position[3] = {0};
        describe("side %d", side);
        position[side / 2] = side % 2 ? 1 : -1;
        glRasterPos3fv(position);
        EXPECT_VALID(1);
        position[side / 2] *= 1.001f;
        glRasterPos3fv(position);
        EXPECT_VALID(0);
    }
}

TEST(user_planes_clip) {
    glClipPlane(GL_CLIP_PLANE3, DOUBLES(1, 0, 0, -.25));
    glRasterPos2f(0, 0);
    EXPECT_VALID(1);
    glEnable(GL_CLIP_PLANE3);
    glRasterPos2f(0, 0);
    EXPECT_VALID(0);
    glRasterPos2f(.5f, 0);
    EXPECT_VALID(1);
}

TEST(clipping_can_be_turned_off) {
    glEnable(GL_RASTER_POSITION_UNCLIPPED_IBM);
    glRasterPos2f(-2, 3);
    EXPECT_VALID(1);
    EXPECT_AT(-32, 128);
    glRasterPos3f(0, 0, 2);
    EXPECT_VALID(0);
    glEnable(GL_DEPTH_CLAMP);
    glRasterPos3f(0, 0, 2);
    EXPECT_VALID(1);
    if (!on_mesa()) EXPECT_AT(32, 32, 1); /* Mesa leaves the depth unclamped. */
}

TEST(the_corners_of_any_orthographic_view_are_valid) {
    SKIP_ON_MESA("it loses corners to rounding at some sizes");
    glMatrixMode(GL_PROJECTION);
    for (int size = 1; size < 2500; size++) {
        glLoadIdentity();
        glOrtho(0, size, size + 7, 0, -1, 1);
        for (int corner = 0; corner < 4; corner++) {
            describe("size %d, corner %d", size, corner);
            glRasterPos2i(corner % 2 * size, corner / 2 * (size + 7));
            EXPECT_VALID(1);
        }
    }
}

TEST(what_is_not_a_number_is_invalid) {
    SKIP_ON_MESA("it lets NaN through");
    glRasterPos2f(NAN, 0);
    EXPECT_VALID(0);
    glRasterPos4f(0, 0, 0, -1);
    EXPECT_VALID(0);
}

TEST(it_latches_clamped_colors) {
    glColor4f(2, .5f, -1, .25f);
    glSecondaryColor3f(.1f, .2f, .3f);
    glIndexi(7);
    glRasterPos2i(0, 0);
    glColor4f(BLUE);
    if (!on_mesa()) EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, 1, .5, 0, .25); /* Mesa does not clamp. */
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_SECONDARY_COLOR, .1, .2, .3);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_INDEX, 1);
}

TEST(it_is_lit) {
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, FLOATS(.5f, .25f, 0, .75f));
    glMaterialfv(GL_FRONT, GL_SPECULAR, FLOATS(0, 0, .5f, 1));
    glMaterialf(GL_FRONT, GL_SHININESS, 2);
    glNormal3f(.6f, 0, .8f);
    glRasterPos2i(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_DISTANCE, 0);
    GLfloat color[4];
    glGetFloatv(GL_CURRENT_RASTER_COLOR, color);
    EXPECT_NEAR(color[0], .04 + .8 * .5, 1e-4);
    EXPECT_NEAR(color[2], .04 + .64 * .5, 2e-3);
    EXPECT_NEAR(color[3], .75, 1e-4);
    if (on_mesa()) return; /* Mesa adds the specular part to both colours. */
    glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
    glRasterPos2i(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, .44, .24, .04, .75);
    glGetFloatv(GL_CURRENT_RASTER_SECONDARY_COLOR, color);
    EXPECT_NEAR(color[2], .32, 2e-3);
}

TEST(each_unit_has_generated_and_transformed_coordinates) {
    glMatrixMode(GL_TEXTURE);
    for (int unit = 0; unit < 8; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glMultiTexCoord4f(GL_TEXTURE0 + unit, 9, unit, 3, 2);
        glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR);
        glTexGenfv(GL_S, GL_OBJECT_PLANE, FLOATS(2, 0, 0, unit));
        glEnable(GL_TEXTURE_GEN_S);
        glTranslatef(0, 0, 10);
    }
    glRasterPos2f(.25f, 0);
    for (int unit = 0; unit < 8; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        EXPECT_GET_FLOATS(GL_CURRENT_RASTER_TEXTURE_COORDS, .5 + unit, unit, 23, 2);
    }
}

TEST(units_with_nothing_to_change_keep_the_current_coordinates) {
    for (int unit = 0; unit < 8; unit++) glMultiTexCoord4f(GL_TEXTURE0 + unit, 9, unit, 3, 2);
    glActiveTexture(GL_TEXTURE2), glMatrixMode(GL_TEXTURE), glTranslatef(0, 0, 10);
    glActiveTexture(GL_TEXTURE5), glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_OBJECT_LINEAR), glEnable(GL_TEXTURE_GEN_S);
    glRasterPos2f(.25f, 0);
    for (int unit = 0; unit < 8; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        EXPECT_GET_FLOATS(GL_CURRENT_RASTER_TEXTURE_COORDS, unit == 5 ? .25 : 9, unit, unit == 2 ? 23 : 3, 2);
    }
}

TEST(the_distance_is_the_fog_coordinate_when_fog_uses_that) {
    glFogCoordf(5);
    glWindowPos2i(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_DISTANCE, 0);
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    glWindowPos2i(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_DISTANCE, 5);
    glFogCoordf(6);
    glRasterPos2f(.5f, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_DISTANCE, 6);
}

TEST(window_pos_skips_the_vertex_stage) {
    glRasterPos2i(9, 9);
    glEnable(GL_LIGHTING), glEnable(GL_TEXTURE_GEN_S);
    glMatrixMode(GL_TEXTURE);
    glScalef(2, 2, 2);
    glColor4f(GREEN), glTexCoord2f(3, 4);
    glWindowPos2f(-100.5f, 7.25f);
    EXPECT_VALID(1);
    EXPECT_AT(-100.5, 7.25, 0, 1);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, GREEN);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_TEXTURE_COORDS, 3, 4, 0, 1);
}

TEST(while_invalid_nothing_is_drawn_or_moved) {
    glRectf(-1, -1, 0, 0);
    glRasterPos2f(.5f, .5f);
    glRasterPos2f(2, 0);
    glBitmap(8, 1, 0, 0, 4, 4, (GLubyte[]){0xFF});
    glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, FLOATS(WHITE));
    glCopyPixels(0, 0, 8, 8, GL_COLOR);
    EXPECT_EQ(count_pixels(WHITE), 32 * 32);
    EXPECT_VALID(0);
    EXPECT_AT(48, 48);
}

TEST(an_empty_bitmap_moves_it_off_the_viewport) {
    glRasterPos2i(-1, -1);
    glBitmap(0, 0, 0, 0, -4, -.5f, NULL);
    EXPECT_VALID(1);
    EXPECT_AT(-4, -.5);
    glBitmap(8, 1, 0, -1, 0, 0, (GLubyte[]){0xFF});
    EXPECT_EQ(count_pixels(WHITE), 4);
}

TEST(between_begin_and_end_it_is_an_error) {
    glColor4f(RED);
    glBegin(GL_POINTS), glRasterPos2f(.5f, .5f), glEnd();
    EXPECT_ERROR(GL_INVALID_OPERATION);
    glBegin(GL_POINTS), glWindowPos2i(5, 5), glEnd();
    EXPECT_ERROR(GL_INVALID_OPERATION);
    expect_initial_state();
}

TEST(queries_convert_to_every_type) {
    GLboolean flags[4];
    GLdouble doubles[4];
    GLint ints[4];
    glColor4f(1, 0, .5f, 1);
    glTexCoord2f(2.6f, -2.6f);
    glWindowPos3f(10.75f, -3.25f, 0);
    EXPECT_GET_INTS(GL_CURRENT_RASTER_POSITION, 11, -3, 0, 1);
    if (!on_mesa()) EXPECT_GET_INTS(GL_CURRENT_RASTER_TEXTURE_COORDS, 3, -3, 0, 1);
    glGetIntegerv(GL_CURRENT_RASTER_COLOR, ints);
    EXPECT_EQ(ints[0], 0x7FFFFFFF);
    EXPECT_EQ(ints[1], 0);
    EXPECT_NEAR(ints[2], 0x3FFFFFFF, 1);
    glGetBooleanv(GL_CURRENT_RASTER_POSITION, flags);
    EXPECT_BYTES(flags, ((GLboolean[]){1, 1, 0, 1}), 4);
    glGetDoublev(GL_CURRENT_RASTER_POSITION, doubles);
    EXPECT_BYTES(doubles, DOUBLES(10.75, -3.25, 0, 1), sizeof doubles);
    glGetDoublev(GL_CURRENT_RASTER_POSITION_VALID, doubles);
    EXPECT_EQ(doubles[0], 1);
}

TEST(a_list_transforms_it_when_called) {
    glNewList(1, GL_COMPILE);
    glRasterPos2fv(FLOATS(.25f, 0));
    glEndList();
    expect_initial_state();
    glTranslatef(.25f, 0, 0);
    glCallList(1);
    EXPECT_AT(48, 32, .5, 1);
}

TEST(the_current_bit_saves_it) {
    glPushAttrib(GL_CURRENT_BIT);
    glColor4f(RED), glTexCoord1f(3), glSecondaryColor3f(1, 1, 0);
    glRasterPos3f(.5f, .5f, .5f);
    glRasterPos2i(9, 9);
    glPopAttrib();
    expect_initial_state();
    glPushAttrib(GL_ALL_ATTRIB_BITS & ~GL_CURRENT_BIT);
    glWindowPos2i(3, 4);
    glPopAttrib();
    EXPECT_AT(3, 4);
}

TEST(a_valid_one_is_a_hit) {
    GLuint hits[8];
    glSelectBuffer(COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glPushName(1), glRasterPos2i(9, 9);
    glLoadName(2), glRasterPos3i(0, 0, -1);
    EXPECT_EQ(glRenderMode(GL_RENDER), 1);
    EXPECT_BYTES(hits, ((GLuint[]){1, 0, 0, 2}), 4 * sizeof *hits);
}

TEST(pixel_commands_feed_it_back) {
    GLfloat values[64];
    glFeedbackBuffer(COUNT(values), GL_3D_COLOR, values);
    glRenderMode(GL_FEEDBACK);
    glColor4f(GREEN);
    glRasterPos2f(.5f, 0);
    glBitmap(1, 1, 0, 0, 2, 0, (GLubyte[]){0x80});
    glDrawPixels(1, 1, GL_RGBA, GL_FLOAT, FLOATS(RED));
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
    glRasterPos2i(9, 9);
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
    EXPECT_EQ(glRenderMode(GL_RENDER), 24);
    EXPECT_FLOATS(values, GL_BITMAP_TOKEN, 48, 32, .5, GREEN, GL_DRAW_PIXEL_TOKEN, 50, 32, .5, GREEN,
                  GL_COPY_PIXEL_TOKEN, 50, 32, .5, GREEN);
    EXPECT_EQ(count_pixels(NOTHING), WIDTH * HEIGHT);
}

INDEX_TEST(in_index_mode_the_index_follows_and_the_color_stays) {
    glColor4f(RED), glIndexf(37.5f);
    glRasterPos2i(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_INDEX, 37.5);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, WHITE);
    glIndexi(9);
    glWindowPos2i(1, 1);
    glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){0x80});
    EXPECT_INDEX(1, 1, 9);
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_SPECULAR, FLOATS(NOTHING));
    glMaterialfv(GL_FRONT, GL_COLOR_INDEXES, FLOATS(10, 20, 30));
    glNormal3f(.6f, 0, .8f);
    glRasterPos2i(0, 0);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_INDEX, 18);
    EXPECT_GET_FLOATS(GL_CURRENT_RASTER_COLOR, WHITE);
}
